// Package version says which build of Echelon is running.
package version

import (
	"runtime/debug"
	"sync"
)

// release overrides what the Go toolchain recorded:
//
//	-ldflags "-X github.com/echelon/echelon/internal/version.release=v1.0.0"
var release string

const module = "github.com/echelon/echelon"

// String returns the release, or the pseudo-version that names the commit, or "devel".
func String() string { return current() }

var current = sync.OnceValue(func() string {
	info, _ := debug.ReadBuildInfo()
	return choose(release, info)
})

func choose(release string, info *debug.BuildInfo) string {
	if release != "" {
		return release
	}
	if info == nil {
		return "devel"
	}
	for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
		if m.Path == module && m.Version != "" && m.Version != "(devel)" {
			return m.Version
		}
	}
	return "devel"
}

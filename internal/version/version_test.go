package version

import (
	"runtime/debug"
	"testing"
)

func TestChoose(t *testing.T) {
	built := func(version string) *debug.BuildInfo {
		return &debug.BuildInfo{Main: debug.Module{Path: module, Version: version}}
	}
	imported := &debug.BuildInfo{
		Main: debug.Module{Path: "example.com/other", Version: "v9.0.0"},
		Deps: []*debug.Module{{Path: module, Version: "v1.1.0"}},
	}
	for _, c := range []struct {
		release string
		info    *debug.BuildInfo
		want    string
	}{
		{"v2.0.0", built("v1.0.0"), "v2.0.0"},
		{"", built("v1.0.0"), "v1.0.0"},
		{"", built("(devel)"), "devel"},
		{"", imported, "v1.1.0"},
		{"", nil, "devel"},
	} {
		if got := choose(c.release, c.info); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

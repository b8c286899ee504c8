// Command dist builds the release archives. Run it from the top of the checkout, through make dist.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"debug/buildinfo"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const platforms = "linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64"

func main() {
	version := flag.String("version", "", "the release (default: what Go makes of the commit and its tag)")
	targets := flag.String("platforms", platforms, "the systems to build for")
	out := flag.String("out", "dist", "the folder for the archives")
	flag.Parse()
	log.SetFlags(0)
	if err := os.MkdirAll(*out, 0o755); err != nil {
		log.Fatal(err)
	}
	var sums bytes.Buffer
	for target := range strings.FieldsSeq(*targets) {
		name, archive, err := release(target, *version)
		if err == nil {
			err = os.WriteFile(filepath.Join(*out, name), archive, 0o644)
		}
		if err != nil {
			log.Fatalf("%s: %v", target, err)
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(*out, name))
	}
	if err := os.WriteFile(filepath.Join(*out, "SHA256SUMS"), sums.Bytes(), 0o644); err != nil {
		log.Fatal(err)
	}
}

// release builds one platform's archive.
func release(target, version string) (name string, archive []byte, err error) {
	stage, err := os.MkdirTemp("", "echelon")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	system, arch, _ := strings.Cut(target, "/")
	binary, suffix, pack := filepath.Join(stage, "simulate"), ".tar.gz", packTar
	if system == "windows" {
		binary, suffix, pack = binary+".exe", ".zip", packZip
	}
	env := []string{"GOOS=" + system, "GOARCH=" + arch, "CGO_ENABLED=0"}
	link := "-s -w -X github.com/echelon/echelon/internal/version.release=" + version
	if _, err := goCommand(env, "build", "-buildvcs=auto", "-trimpath", "-ldflags", link, "-o", binary, "./cmd/simulate"); err != nil {
		return "", nil, err
	}
	if version == "" {
		info, err := buildinfo.ReadFile(binary)
		if err != nil {
			return "", nil, err
		}
		version = strings.Trim(info.Main.Version, "()")
	}
	if err := errors.Join(addManual(stage), addLicences(stage, env)); err != nil {
		return "", nil, err
	}
	var b bytes.Buffer
	err = pack(&b, os.DirFS(stage))
	return fmt.Sprintf("echelon_%s_%s_%s%s", version, system, arch, suffix), b.Bytes(), err
}

func goCommand(env []string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	return string(out), err
}

func addManual(stage string) (err error) {
	for _, folder := range []string{"docs", "examples"} {
		err = errors.Join(err, os.CopyFS(filepath.Join(stage, folder), os.DirFS(folder)))
	}
	for _, name := range []string{"README.md", "LICENSE"} {
		text, readErr := os.ReadFile(name)
		err = errors.Join(err, readErr, os.WriteFile(filepath.Join(stage, name), text, 0o644))
	}
	return err
}

// addLicences gathers the notices that the linked modules require of a binary.
func addLicences(stage string, env []string) error {
	list, err := goCommand(env, "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", "./cmd/simulate")
	if err != nil {
		return err
	}
	root, err := goCommand(env, "env", "GOROOT")
	if err != nil {
		return err
	}
	var all bytes.Buffer
	seen := map[string]bool{"": true}
	for line := range strings.Lines("Go " + root + list) {
		module, folder, _ := strings.Cut(strings.TrimSpace(line), " ")
		if seen[module] {
			continue
		}
		seen[module] = true
		files, _ := os.ReadDir(folder)
		for _, f := range files {
			if name := strings.ToUpper(f.Name()); !f.IsDir() && (strings.HasPrefix(name, "LICEN") || strings.HasPrefix(name, "NOTICE") || name == "COPYING") {
				text, err := os.ReadFile(filepath.Join(folder, f.Name()))
				if err != nil {
					return err
				}
				fmt.Fprintf(&all, "==== %s: %s\n\n%s\n", module, f.Name(), text)
			}
		}
	}
	return os.WriteFile(filepath.Join(stage, "THIRD_PARTY_LICENSES"), all.Bytes(), 0o644)
}

func packZip(w io.Writer, files fs.FS) error {
	z := zip.NewWriter(w)
	return errors.Join(z.AddFS(files), z.Close())
}

func packTar(w io.Writer, files fs.FS) error {
	compressed := gzip.NewWriter(w)
	t := tar.NewWriter(compressed)
	return errors.Join(t.AddFS(files), t.Close(), compressed.Close())
}

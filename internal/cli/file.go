package cli

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// pendingFile is written beside its destination and takes its place only when complete,
// so that a failure or Ctrl-C leaves an existing file as it was.
type pendingFile struct {
	*bufio.Writer
	file *os.File
	path string
}

// createFile opens path for writing. Defer discard, and call commit on success.
func createFile(path string) (*pendingFile, error) {
	p := &pendingFile{path: path}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		p.path = target
	}
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() { // a pipe or a device cannot be replaced
		p.path = path
		p.file, err = os.OpenFile(path, os.O_WRONLY, 0)
	} else {
		p.file, err = os.OpenFile(p.path+"."+rand.Text()[:8]+".part", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil && old != nil {
			_ = p.file.Chmod(old.Mode().Perm()) // not every file system has modes
		}
	}
	if err != nil {
		return nil, badInput(cannotWrite(path, err))
	}
	p.Writer = bufio.NewWriterSize(p.file, 1<<16)
	return p, nil
}

func (p *pendingFile) commit() error {
	replace := p.file.Name() != p.path
	err := p.Flush()
	if err == nil && replace {
		err = p.file.Sync()
	}
	if err == nil {
		err = p.file.Close()
	}
	if err == nil && replace {
		err = os.Rename(p.file.Name(), p.path)
	}
	return cannotWrite(p.path, err)
}

// discard removes the unfinished file. After commit it does nothing.
func (p *pendingFile) discard() {
	p.file.Close()
	if p.file.Name() != p.path {
		os.Remove(p.file.Name())
	}
}

// writeFile replaces path with what write produces, or leaves it untouched.
func writeFile(path string, write func(io.Writer) error) error {
	p, err := createFile(path)
	if err != nil {
		return err
	}
	defer p.discard()
	if err := write(p); err != nil {
		return err
	}
	return p.commit()
}

// cannotWrite names the user's path rather than the temporary one.
func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// sameFile reports whether two paths lead to one existing file.
func sameFile(a, b string) bool {
	x, errA := os.Stat(a)
	y, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(x, y)
}

package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "trace.csv")
	write := func(text string, failure error) error {
		return writeFile(path, func(w io.Writer) error {
			io.WriteString(w, text)
			return failure
		})
	}
	full := errors.New("disk full")
	if err := write("old", nil); err != nil {
		t.Fatal(err)
	}
	if err := write(strings.Repeat("new", 1e5), full); err != full {
		t.Fatalf("got %v", err)
	}
	data, _ := os.ReadFile(path)
	if left, _ := os.ReadDir(dir); string(data) != "old" || len(left) != 1 {
		t.Errorf("the file holds %d bytes, and its folder %v", len(data), left)
	}
}

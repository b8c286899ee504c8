package scenarios

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"strings"
	"sync"

	"github.com/echelon/echelon/internal/table"
)

// dataKey is the key by which any part of a scenario names a data file.
const dataKey = "file"

// dataFiles holds the files that a scenario names, each read once. Every File derived from one shares them.
type dataFiles struct {
	// folder is where relative names start. An unpacked scenario has none, and never reads the disk.
	folder string

	mu     sync.Mutex
	bytes  map[string][]byte
	tables map[tableKey]*table.Table
}

type tableKey struct {
	name    string
	options table.Options
}

func newDataFiles(folder string) *dataFiles {
	return &dataFiles{folder: folder, bytes: map[string][]byte{}, tables: map[tableKey]*table.Table{}}
}

func (d *dataFiles) read(name string) ([]byte, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if data, ok := d.bytes[name]; ok {
		return data, nil
	} else if d.folder == "" {
		return nil, errors.New(name + " was not packed with the scenario")
	}
	path := filepath.FromSlash(name)
	if !filepath.IsAbs(path) {
		path = filepath.Join(d.folder, path)
	}
	data, _, _, err := table.Load(path)
	if err == nil {
		d.bytes[name] = data
	}
	return data, err
}

// dataNames lists the data files that a tree names.
func dataNames(v *value) (names []string) {
	if file := v.get(dataKey); file.is(scalar) {
		names = append(names, file.text)
	}
	for _, item := range v.items {
		names = append(names, dataNames(item)...)
	}
	return names
}

type packedFile struct {
	Name     string            `json:"name"`
	Source   string            `json:"source"`
	Settings []string          `json:"settings,omitempty"`
	Attached map[string][]byte `json:"attached,omitempty"`
}

// Pack returns the file, its settings and its data files as self-contained JSON. Equal files give
// equal bytes. A data file that cannot be read is left out, for [File.Resolve] to report.
func (f *File) Pack() []byte {
	p := packedFile{f.name, string(f.source), f.settings, map[string][]byte{}}
	for _, name := range dataNames(f.root) {
		if data, err := f.data.read(name); err == nil {
			p.Attached[name] = data
		}
	}
	packed, _ := json.Marshal(p) // strings and bytes cannot fail
	return packed
}

// Unpack is the inverse of [File.Pack].
func Unpack(packed []byte) (*File, error) {
	var p packedFile
	if err := json.Unmarshal(packed, &p); err != nil {
		return nil, Errors{{File: "packed scenario", Cause: strings.TrimPrefix(err.Error(), "json: ")}}
	}
	f, err := Parse(p.Name, []byte(p.Source))
	if err != nil {
		return nil, err
	}
	if f.data.folder = ""; p.Attached != nil {
		f.data.bytes = p.Attached
	}
	return f.With(p.Settings...)
}

package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"maps"
	"slices"
	"strings"
	"time"
)

// tree holds files by their paths, with slashes.
type tree map[string][]byte

func (t tree) under(prefix string) tree {
	moved := tree{}
	for name, data := range t {
		moved[prefix+name] = data
	}
	return moved
}

// entries lists the files and the folders above them, which end in a slash and come first.
func (t tree) entries() []string {
	names := slices.Collect(maps.Keys(t))
	for name := range t {
		for i, c := range name {
			if c == '/' {
				names = append(names, name[:i+1])
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (t tree) tarGz(modified time.Time, executable string) ([]byte, error) {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for _, name := range t.entries() {
		header := tar.Header{Name: name, Mode: 0o644, Size: int64(len(t[name])), ModTime: modified, Uname: "root", Gname: "root", Format: tar.FormatGNU}
		if strings.HasSuffix(name, "/") || name == executable {
			header.Mode = 0o755
		}
		if err := w.WriteHeader(&header); err != nil {
			return nil, err
		}
		if _, err := w.Write(t[name]); err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return gzipped(b.Bytes()), err
}

func (t tree) zip(modified time.Time) ([]byte, error) {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, name := range t.entries() {
		file, err := w.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: modified})
		if err == nil {
			_, err = file.Write(t[name])
		}
		if err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return b.Bytes(), err
}

// gzipped cannot fail, as it writes to memory.
func gzipped(data []byte) []byte {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write(data)
	w.Close()
	return b.Bytes()
}

package spec

import (
	"path/filepath"

	"github.com/headway-hw/headway/internal/front/filelist"
	"github.com/headway-hw/headway/internal/kernel/source"
)

// resolve returns the file that path names in a spec file in folder.
//
// Where folder is a symbolic link, ".." is the parent of its target. Joining the
// two as text would name another file, and so check another design.
func resolve(path, folder string) string {
	if filepath.IsAbs(path) {
		return path
	}
	if !filepath.IsLocal(path) {
		folder = filelist.WithoutLinks(folder)
	}
	if path = filepath.Join(folder, path); path == source.Stdin {
		return "." + string(filepath.Separator) + path
	}
	return path
}

// relative is the inverse of resolve, with forward slashes. The result is
// absolute if there is no way from folder to path.
func relative(path, folder string) string {
	if path == source.Stdin {
		return path
	}
	short, err := filepath.Rel(folder, path)
	if err != nil || !filepath.IsLocal(short) {
		full := filepath.Join(physical(filepath.Dir(path)), filepath.Base(path))
		if short, err = filepath.Rel(physical(folder), full); err != nil {
			short = full
		}
	}
	if short == source.Stdin {
		return "./" + short
	}
	return filepath.ToSlash(short)
}

// physical returns the absolute path of folder that passes through no link.
func physical(folder string) string {
	folder = filelist.WithoutLinks(folder)
	here, err := filepath.Abs(".")
	if err != nil || filepath.IsAbs(folder) {
		return folder
	}
	return filepath.Join(filelist.WithoutLinks(here), folder)
}

package filelist

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/source"
)

// Resolve returns the file that path names in a list or a spec file in folder.
//
// After a symbolic link, ".." is the parent of its target. Joining the parts as text
// would name another file, and so check another design.
func Resolve(path, folder string) string {
	if filepath.IsAbs(path) {
		return path
	}
	at := filepath.Clean(folder)
	for part := range strings.SplitSeq(filepath.ToSlash(path), "/") {
		if part == ".." && isLink(at) {
			at = WithoutLinks(at)
		}
		at = filepath.Join(at, part)
	}
	if at == source.Stdin || IsList(at) {
		return "." + string(filepath.Separator) + at
	}
	return at
}

// WithoutLinks follows the symbolic links in as much of path as exists.
func WithoutLinks(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(WithoutLinks(parent), filepath.Base(path))
	}
	return path
}

// Identity is the same for all spellings of a file's path.
func Identity(path string) string {
	if path == "" || path == source.Stdin {
		return path
	}
	if here, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		path = here + string(filepath.Separator) + path // Join would resolve ".." before links
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return filepath.Clean(path)
}

// matching returns the files that a pattern stands for, in the order of their names. Like
// a shell, it leaves out hidden ones. A path that exists is no pattern.
func matching(pattern string) []string {
	if !strings.ContainsAny(pattern, "*?") || exists(pattern) {
		return nil
	}
	paths, _ := filepath.Glob(strings.ReplaceAll(pattern, "[", "[[]")) // a bad pattern matches nothing
	return slices.DeleteFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		return strings.HasPrefix(filepath.Base(path), ".") || err == nil && info.IsDir()
	})
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

func isLink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&os.ModeSymlink != 0
}

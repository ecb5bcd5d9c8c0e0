package yosys

import (
	"os"
	"path/filepath"
	"strings"
)

// own is the folder of Headway's files, as Yosys sees it. It is the one name that
// a mirror leaves out.
const own = ".headway-yosys"

// mirroredParents is how many times a path may climb out of a mirror with "..".
const mirroredParents = 3

// stage is the temporary folder in which Yosys runs. It can mirror the working folder,
// where $readmemh looks first.
type stage struct {
	dir      string
	mirrored bool
	// aliases pairs each path that Yosys sees with the user's own.
	aliases []string
}

// newStage fills root, which is empty.
func newStage(root string) (*stage, error) {
	root, err := physical(root)
	if err != nil {
		return nil, err
	}
	s := &stage{dir: deepest(root)}
	return s, os.MkdirAll(s.path(""), 0o700)
}

// mirrorWorkingFolder is for a Yosys that opens files of the user's. It costs a link for each entry.
func (s *stage) mirrorWorkingFolder() error {
	if s.mirrored {
		return nil
	}
	s.mirrored = true
	return mirror(".", s.dir)
}

// path returns where one of Headway's files is.
func (s *stage) path(name string) string { return filepath.Join(s.dir, own, name) }

func (s *stage) write(name, text string) error {
	return os.WriteFile(s.path(name), []byte(text), 0o600)
}

// restore puts the user's paths in the place of their aliases.
func (s *stage) restore(text string) string { return strings.NewReplacer(s.aliases...).Replace(text) }

func (s *stage) linkFolder(name, folder string) (alias string, err error) {
	target, err := physical(folder)
	if err != nil {
		return "", err
	}
	alias = own + "/" + name
	if folder != "" && !os.IsPathSeparator(folder[len(folder)-1]) {
		folder += string(filepath.Separator)
	}
	s.aliases = append(s.aliases, alias+"/", folder)
	return alias, os.Symlink(target, s.path(name))
}

// deepest returns the folder below root that has room for the parents of a mirror.
func deepest(root string) string {
	return filepath.Join(root, strings.Repeat(own+"/", mirroredParents))
}

// mirror makes the folder at, with a link to each entry of folder. Its nearest parents mirror those of folder.
func mirror(folder, at string) error {
	folder, err := physical(folder)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(at, 0o700); err != nil {
		return err
	}
	for range mirroredParents + 1 {
		entries, _ := os.ReadDir(folder) // Yosys reports a file that it then misses
		for _, entry := range entries {
			if entry.Name() == own {
				continue
			}
			if err := os.Symlink(filepath.Join(folder, entry.Name()), filepath.Join(at, entry.Name())); err != nil {
				return err
			}
		}
		folder, at = filepath.Dir(folder), filepath.Dir(at)
	}
	return nil
}

// physical returns the absolute path with no links in it. The empty path is ".".
func physical(path string) (string, error) {
	if !filepath.IsAbs(path) {
		here, err := os.Getwd()
		if err != nil {
			return "", err
		}
		path = here + string(filepath.Separator) + path // Join would resolve ".." before links
	}
	return filepath.EvalSymlinks(path)
}

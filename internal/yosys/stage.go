package yosys

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// own is the folder of Headway's files, as Yosys sees it. It is the one name that
// a mirror leaves out.
const own = ".headway-yosys"

// mirroredParents is how many times a path may climb out of a mirror with "..".
const mirroredParents = 3

var inertName = regexp.MustCompile(`^\w[\w.-]*$`)

// stage is the temporary folder in which Yosys runs. It mirrors the working folder,
// where `include and $readmemh look first.
type stage struct {
	dir string
	// reads are the commands that load the sources, with %s for more flags.
	reads string
	// aliases pairs each path that Yosys sees with the user's own.
	aliases []string
}

// newStage fills root, which is empty, with the ways to r's sources.
func newStage(root string, r *Request, macros string) (*stage, error) {
	dir, err := mirror(".", root)
	if err != nil {
		return nil, err
	}
	s := &stage{dir: dir}
	if err := os.Mkdir(s.path(""), 0o700); err != nil {
		return nil, err
	}
	command := "read_verilog -sv -formal %s"
	for i, folder := range r.Includes {
		alias, err := s.linkFolder(fmt.Sprintf("include%d", i), folder)
		if err != nil {
			return nil, err
		}
		command += " -I" + alias
	}
	s.aliases = append(s.aliases, own+"/defines.sv", "--define", own+"/parameters.sv", "--param")
	command += " " + own + "/defines.sv"
	for i, file := range r.Files {
		alias, err := s.linkFile(fmt.Sprintf("source%d", i), file)
		if err != nil {
			return nil, err
		}
		command += " " + alias
	}
	s.reads = command + "\n"
	return s, s.write("defines.sv", macros)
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

// linkFile returns an inert path to file, from which its neighbours can be reached.
func (s *stage) linkFile(name, file string) (alias string, err error) {
	folder, base := filepath.Split(file)
	if inertName.MatchString(base) {
		alias, err = s.linkFolder(name, folder)
		return alias + "/" + base, err
	}
	target, err := physical(file)
	if err != nil {
		return "", err
	}
	copied, err := mirror(folder, s.path(name+"-mirror"))
	if err != nil {
		return "", err
	}
	alias = own + "/" + name + "/"
	s.aliases = append(s.aliases, alias+own, file, alias, folder)
	if err := os.Symlink(copied, s.path(name)); err != nil {
		return "", err
	}
	return alias + own, os.Symlink(target, filepath.Join(copied, own))
}

// mirror returns a new folder below root with a link to each entry of folder. Its
// nearest parents mirror those of folder.
func mirror(folder, root string) (string, error) {
	folder, err := physical(folder)
	if err != nil {
		return "", err
	}
	deepest := filepath.Join(root, strings.Repeat(own+"/", mirroredParents))
	if err := os.MkdirAll(deepest, 0o700); err != nil {
		return "", err
	}
	at := deepest
	for range mirroredParents + 1 {
		entries, _ := os.ReadDir(folder) // Yosys reports a file that it then misses
		for _, entry := range entries {
			if entry.Name() == own {
				continue
			}
			if err := os.Symlink(filepath.Join(folder, entry.Name()), filepath.Join(at, entry.Name())); err != nil {
				return "", err
			}
		}
		folder, at = filepath.Dir(folder), filepath.Dir(at)
	}
	return deepest, nil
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

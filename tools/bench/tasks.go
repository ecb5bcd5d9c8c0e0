package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/prove"
)

// task is one property of one design.
type task struct {
	file     string // within the folder, with slashes
	property spec.Property
	latches  int
	expected verdict
}

func (t task) String() string { return t.file + " " + t.property.Title() }

var (
	designName = regexp.MustCompile(`\.(aig|aag|btor2?)(\.(gz|bz2|xz))?$`)
	widthName  = regexp.MustCompile(`_w(\d+)$`)
)

func stem(path string) string { return designName.ReplaceAllString(path, "") }

// findTasks lists the properties of every stride-th design below folder that matches.
func findTasks(folder string, match *regexp.Regexp, stride int, expect verdict) (tasks []task, err error) {
	known, err := readVerdicts(filepath.Join(folder, "verdicts.tsv"))
	if err != nil {
		return nil, err
	}
	matched := 0
	err = fs.WalkDir(os.DirFS(folder), ".", func(file string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", folder, err)
		case entry.IsDir() && entry.Name() == "testdata":
			return fs.SkipDir
		case entry.IsDir() || !designName.MatchString(file) || !match.MatchString(file):
			return nil
		}
		if matched++; (matched-1)%stride != 0 {
			return nil
		}
		d, err := design.Load(filepath.Join(folder, file), "")
		if err != nil {
			return err
		}
		properties, err := propertiesOf(d)
		if err == nil && len(properties) == 0 {
			fmt.Fprintf(os.Stderr, "%s has no property, and is left out\n", file)
		}
		for _, p := range properties {
			tasks = append(tasks, task{file, p, len(d.Netlist.Latches), cmp.Or(known[[2]string{file, p.Title()}], expect)})
		}
		return err
	})
	if err == nil && len(tasks) == 0 {
		err = fmt.Errorf("%s: no matching design has a property", folder)
	}
	return tasks, err
}

// propertiesOf returns the properties of NAME or NAME_wWIDTH, without hints or limits:
// those of NAME.headway.toml if that lies beside it, and else its own.
func propertiesOf(d *design.Design) (properties []spec.Property, err error) {
	f := &spec.File{}
	path := widthName.ReplaceAllString(stem(d.Path), "") + ".headway.toml"
	if _, missing := os.Stat(path); missing == nil {
		if f, err = spec.Read(path); err != nil {
			return nil, err
		}
	}
	stated := f.Properties
	if len(stated) == 0 {
		stated = prove.Builtins(d)
	}
	for _, p := range stated {
		if p.Design != "" && f.Design != "" && p.Design != f.Design {
			continue
		}
		p.Design, p.Map, p.Uses = d.Path, "", nil
		p = p.Under(spec.Settings{Assumptions: f.With(p.Settings()).Assumptions})
		properties = append(properties, p)
	}
	return properties, nil
}

// readVerdicts reads a header and then rows of file, property and verdict. A bare
// number is a justice property. A missing file is an empty one.
func readVerdicts(path string) (map[[2]string]verdict, error) {
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	known := map[[2]string]verdict{}
	for i, line := range strings.Split(string(data), "\n") {
		if line = strings.TrimSpace(line); i == 0 || line == "" {
			continue
		}
		cells := strings.Split(line, "\t")
		if len(cells) < 3 || !verdict(cells[2]).decided() && verdict(cells[2]) != unknown {
			return nil, fmt.Errorf("%s:%d: want a file, a property and holds, fails or unknown, between tabs", path, i+1)
		}
		if strings.Trim(cells[1], "0123456789") == "" {
			cells[1] = "j" + cells[1]
		}
		known[[2]string{cells[0], cells[1]}] = verdict(cells[2])
	}
	return known, nil
}

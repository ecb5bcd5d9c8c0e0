package rtl

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// Programs stands for this Headway and for the Yosys of that name, by their content, so that a
// machine which installs both anew every night still reuses its models. It starts nothing.
// It is empty if either cannot be read.
func Programs(yosys string) string {
	self, err := os.Executable()
	if err != nil {
		return ""
	}
	path, err := exec.LookPath(cmp.Or(yosys, "yosys"))
	if err != nil {
		return ""
	}
	w := walk{seen: map[string]bool{}, states: []string{stateOf(self)}}
	w.add(path)
	if !w.reached {
		// As far as can be told, this script is all there is. An upgrade would write it again.
		info, err := os.Stat(path)
		if err != nil {
			return ""
		}
		w.states = append(w.states, fmt.Sprint(info.ModTime().UnixNano()))
	}
	if slices.Contains(w.states, unknown) {
		return ""
	}
	return digest(w.states...)
}

// walk follows a script to the Yosys that it starts, as those of the OSS CAD Suite and of many sites do.
type walk struct {
	seen   map[string]bool
	states []string
	// reached says that it has come to a Yosys which is no script.
	reached bool
}

func (w *walk) add(path string) {
	const mostFiles = 64
	path, err := filepath.EvalSymlinks(path)
	if err != nil || w.seen[path] || len(w.seen) == mostFiles {
		return
	}
	w.seen[path], w.states = true, append(w.states, stateOf(path))
	folder := filepath.Dir(path)
	if plugin := filepath.Join(folder, "../share/yosys/plugins/slang.so"); stateOf(plugin) != "absent" {
		w.add(plugin)
	}
	script := scriptAt(path)
	if script == "" {
		w.reached = w.reached || len(w.seen) == 1 || isYosys(path)
	}
	for _, word := range strings.FieldsFunc(os.ExpandEnv(script), func(r rune) bool { return strings.ContainsRune(" \t\r\n\"'`;|&()<>=", r) }) {
		var places []string
		if isYosys(word) {
			// The start of a path is often computed from the script's own.
			base := filepath.Base(word)
			places = []string{word, filepath.Join(folder, word), filepath.Join(folder, base), filepath.Join(folder, "../libexec", base)}
		} else if filepath.IsAbs(word) {
			places = []string{word}
		}
		for _, place := range places {
			if program, err := exec.LookPath(place); err == nil {
				w.add(program)
			}
		}
	}
}

func isYosys(path string) bool {
	return strings.Contains(strings.ToLower(filepath.Base(path)), "yosys")
}

// scriptAt returns the text of a script after its first line, or "" for another file.
func scriptAt(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, 64<<10)) // its state tells of a fault
	if !bytes.HasPrefix(head, []byte("#!")) {
		return ""
	}
	_, rest, _ := bytes.Cut(head, []byte("\n"))
	return "\n" + string(rest)
}

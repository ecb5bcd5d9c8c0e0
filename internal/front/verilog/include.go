package verilog

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/source"
)

var (
	lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	fileName = form(`"[^"\n]+"|<[^>\n]+>`)
)

func openFile(path string) (*frame, error) {
	const endOfDOSFile = "\x1a"
	data, err := source.ReadText(path)
	if err != nil {
		return nil, err
	}
	text := strings.TrimSuffix(string(data), endOfDOSFile)
	if strings.Contains(text, "\r") { // the file mixes its line ends
		text = lineEnds.Replace(text)
	}
	if before, _, found := strings.Cut(text, "\x00"); found {
		return nil, errorAt(Place{source.Name(path), 1 + strings.Count(before, "\n")}, "there is a NUL byte here; is this a text file?")
	}
	return fileFrame(path, text), nil
}

func fileFrame(path, text string) *frame {
	return &frame{rest: text, at: Place{source.Name(path), 1}, path: path}
}

func (p *preprocessor) include() error {
	written, err := p.includedName()
	if err != nil {
		return err
	}
	name := written[1 : len(written)-1]
	path, found := p.find(name)
	if !found {
		return p.refuse("`include "+written, "cannot find the included file %q in the working folder, beside this file or in a folder of --include", name)
	}
	text, known := p.texts[path]
	if !known {
		f, err := openFile(path)
		if err != nil {
			return p.errorf("%v", err)
		}
		text, p.texts[path] = f.rest, f.rest
	}
	p.includes, p.included = p.includes+1, p.included+len(text)
	if p.includes > MaxIncludes || p.included > source.MaxSize {
		return p.errorf("too much is included; the limits are %d times and %d MiB", MaxIncludes, source.MaxSize>>20)
	}
	return p.push(fileFrame(path, text))
}

// includedName reads a file's name, with its quotes or angle brackets.
func (p *preprocessor) includedName() (string, error) {
	if err := p.seekOperand(); err != nil {
		return "", err
	}
	if p.macro == "" || !strings.HasPrefix(p.rest, "`\"") {
		words, err := p.operands("include", fileName)
		return strings.Join(words, ""), err
	}
	start := len(p.out.text)
	for {
		if err := p.step(); err != nil {
			return "", err
		}
		if p.quoter == nil {
			return p.out.takeFrom(start), nil
		}
	}
}

// find returns the first file of that name. It does not clean the path, since ".."
// after a link is not the folder before it.
func (p *preprocessor) find(name string) (path string, found bool) {
	folders := []string{""}
	if !filepath.IsAbs(name) {
		beside, _ := filepath.Split(p.path)
		folders = append(append(folders, beside), p.folders...)
	}
	for _, folder := range folders {
		if folder != "" && !os.IsPathSeparator(folder[len(folder)-1]) {
			folder += string(filepath.Separator)
		}
		if path = folder + name; path == source.Stdin {
			path = "./" + path
		}
		if _, known := p.texts[path]; known {
			return path, true
		}
		p.sought(path)
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			return path, true
		}
	}
	return "", false
}

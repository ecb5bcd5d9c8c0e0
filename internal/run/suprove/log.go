package suprove

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/wave"
	"github.com/headway-hw/headway/internal/prove"
)

const certificateExtension, waveExtension = ".cert.json", ".vcd"

// log takes all that is not the verdict. A fault in it never costs the verdict.
type log struct {
	w      io.Writer
	folder string // "" to write no files
	text   bytes.Buffer
}

func newLog(w io.Writer, r Request) *log {
	l := &log{w: w, folder: r.Out}
	if l.folder == "" && mapBeside(r.Model) != "" {
		l.folder = withExtension(r.Model, ".headway")
	}
	return l
}

// say writes comments. SBY stops at a byte that is not UTF-8.
func (l *log) say(format string, args ...any) {
	text := strings.ToValidUTF8(fmt.Sprintf(format, args...), "?")
	for line := range strings.Lines(strings.ReplaceAll(text, "\r", " ")) {
		line = strings.TrimSuffix(line, "\n")
		fmt.Fprintln(l.w, strings.TrimSpace("c "+line))
		fmt.Fprintln(&l.text, line)
	}
}

// save writes the comments so far to the folder.
func (l *log) save() {
	l.file("log.txt", atomicfile.From(bytes.NewReader(l.text.Bytes())))
}

// clear removes the evidence that an earlier run left for the justice properties.
func (l *log) clear(properties int) {
	if l.folder == "" {
		return
	}
	for i := range properties {
		for _, extension := range []string{certificateExtension, waveExtension} {
			os.Remove(filepath.Join(l.folder, fmt.Sprintf("j%d%s", i, extension))) // mostly there is none
		}
	}
}

// keep writes the evidence of o, and names it in the result.
func (l *log) keep(o *prove.Outcome) {
	r := &o.Result
	if o.Certificate != nil {
		r.Certificate = l.file(r.Name+certificateExtension, func(w io.Writer) error { return cert.Write(w, o.Certificate) })
	}
	if o.Hang != nil {
		r.VCD = l.file(r.Name+waveExtension, func(w io.Writer) error { return wave.WriteVCD(w, o.Hang) })
	}
}

// file returns the path of what it wrote, or "".
func (l *log) file(name string, write func(io.Writer) error) string {
	if l.folder == "" {
		return ""
	}
	path := filepath.Join(l.folder, name)
	if err := atomicfile.Write(path, write); err != nil {
		l.say("warning: %v", err)
		return ""
	}
	return path
}

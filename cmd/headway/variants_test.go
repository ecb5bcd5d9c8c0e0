package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"
)

// savedForms returns content as editors and compressors save it, by the form's name.
func savedForms(ts *testscript.TestScript, content string) map[string]string {
	pack := func(open func(io.Writer) (io.WriteCloser, error)) string {
		var packed bytes.Buffer
		w, err := open(&packed)
		ts.Check(err)
		_, err = io.WriteString(w, content)
		ts.Check(errors.Join(err, w.Close()))
		return packed.String()
	}
	forms := map[string]string{
		"plain": content,
		"gzip":  pack(func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil }),
		"xz":    pack(func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) }),
	}
	bzip2 := exec.Command("bzip2")
	bzip2.Stdin = strings.NewReader(content)
	if packed, err := bzip2.Output(); err == nil {
		forms["bzip2"] = string(packed)
	} else {
		ts.Logf("skipped bzip2: %v", err)
	}
	if strings.HasPrefix(content, "aig ") {
		return forms
	}
	forms["CRLF"] = strings.ReplaceAll(content, "\n", "\r\n")
	forms["marked"] = "\uFEFF" + content
	forms["trailing blanks"] = strings.ReplaceAll(content, "\n", " \t\n")
	forms["blank lines"] = "\n" + strings.ReplaceAll(content, "\n", "\n\n")
	forms["no last line break"] = strings.TrimRight(content, "\n")
	forms["tabs"] = regexp.MustCompile(`(?m)^[^"\n]*`).ReplaceAllStringFunc(content, strings.NewReplacer(" ", "\t").Replace)
	for name, order := range map[string]unicode.Endianness{"UTF-16LE": unicode.LittleEndian, "UTF-16BE": unicode.BigEndian} {
		text, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(forms["CRLF"])
		ts.Check(err)
		forms[name] = text
	}
	return forms
}

// sameWhenResaved wants the command to succeed and print the same for each form of
// its argument args[0]: with no extension, and with one in capitals.
func sameWhenResaved(ts *testscript.TestScript, args []string) {
	file, command := args[0], args[1:]
	// These fields hold a duration or a path.
	varying := regexp.MustCompile(`"(seconds|command|path|certificate)": .*`)
	run := func(form, path string) string {
		line := slices.Clone(command)
		line[slices.Index(line, file)] = path
		if err := ts.Exec(line[0], line[1:]...); err != nil {
			ts.Fatalf("%s as %s: %v", form, path, err)
		}
		return varying.ReplaceAllString(ts.ReadFile("stdout"), "")
	}
	want := run("the original", file)
	for form, content := range savedForms(ts, ts.ReadFile(file)) {
		for _, path := range []string{"copy", "COPY." + strings.ToUpper(file)} {
			ts.Check(os.WriteFile(ts.MkAbs(path), []byte(content), 0o600))
			if got := run(form, path); got != want {
				ts.Fatalf("%s as %s gives\n%s\nand not\n%s", form, path, got, want)
			}
		}
	}
}

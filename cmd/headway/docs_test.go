package main

// These tests run the README and docs/*.md.
//
// A block of the language "console" holds commands, each after "$ ". A page's commands run in order, by sh, in
// a copy of designs/ and examples/. Each must exit with 0, or with the N of a comment "# status N". If lines
// follow it, they must be its standard output, but for spacing and times; "..." stands for any text.
//
// An HTML comment on the line before a block says more:
//
//	<!-- needs: yosys -->     without this program the block is skipped
//	<!-- from: PATH -->       the block is an extract from this file
//	<!-- save as: PATH -->    the block is written to this file, for the commands after it
//	<!-- not run: REASON -->  no other block may show a headway command that is not run

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/testkit/testtool"
)

var redoDocs = flag.Bool("redo-docs", false, "replace the manual's shown output where it is out of date")

const projectRoot = "../.."

var (
	fencedBlock   = regexp.MustCompile("(?ms)^(?:<!-- ([a-z ]+): ([^\n]+) -->\n)?```(\\w*)\n(.*?)^```$")
	typedCommand  = regexp.MustCompile(`(?m)^\$ ((?:.*\\\n)*.*)\n((?:(?:[^$\n].*|\$\S.*)?\n)*)`)
	strayCommand  = regexp.MustCompile(`(?m)^[ \t]*(?:\$ |- (?:run: )?)?headway [a-z-].*`)
	statusComment = regexp.MustCompile(`# status (\d)`)
	elapsedTime   = regexp.MustCompile(`[\d.]+ [mµ]?s\)`)
)

// manualPages gives the text of each page by its path from the project's root.
func manualPages(t *testing.T) map[string]string {
	t.Helper()
	paths, err := filepath.Glob(projectRoot + "/docs/*.md")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	pages := map[string]string{"README.md": readText(t, projectRoot+"/README.md")}
	for _, path := range paths {
		pages["docs/"+filepath.Base(path)] = readText(t, path)
	}
	return pages
}

func TestDocsCommands(t *testing.T) {
	for name, text := range manualPages(t) {
		t.Run(filepath.Base(name), func(t *testing.T) {
			t.Parallel()
			if stray := strayCommand.FindString(fencedBlock.ReplaceAllString(text, "")); stray != "" {
				t.Errorf("this command is outside a console block: %s", stray)
			}
			var r reader
			redone := fencedBlock.ReplaceAllStringFunc(text, func(block string) string {
				m := fencedBlock.FindStringSubmatch(block)
				return strings.TrimSuffix(block, m[4]+"```") + r.follow(t, m[1], m[2], m[3], m[4]) + "```"
			})
			if redone != text {
				if err := os.WriteFile(filepath.Join(projectRoot, name), []byte(redone), 0o666); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

// reader follows one page.
type reader struct{ folder string }

func (r *reader) workingFolder(t *testing.T) string {
	if r.folder == "" {
		r.folder = t.TempDir()
		for _, part := range []string{"designs", "examples"} {
			if err := os.CopyFS(filepath.Join(r.folder, part), os.DirFS(filepath.Join(projectRoot, part))); err != nil {
				t.Fatal(err)
			}
		}
	}
	return r.folder
}

// follow does what a block says, and returns its text, which only -redo-docs changes.
func (r *reader) follow(t *testing.T, mark, value, language, text string) string {
	switch mark {
	case "not run":
		return text
	case "from":
		if !strings.Contains(squeezed(readText(t, filepath.Join(projectRoot, value))), squeezed(text)) {
			t.Errorf("%s does not have:\n%s", value, text)
		}
	case "save as":
		if err := os.WriteFile(filepath.Join(r.workingFolder(t), value), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	case "", "needs":
	default:
		t.Errorf("unknown mark %q", mark)
	}
	if language != "console" {
		if stray := strayCommand.FindString(text); stray != "" {
			t.Errorf("this command is not run, and no reason is given: %s", stray)
		}
		return text
	}
	if !strings.HasPrefix(text, "$ ") {
		t.Errorf("this console block does not begin with a command:\n%s", text)
	}
	r.workingFolder(t) // it outlives the block's subtest
	t.Run("block", func(t *testing.T) {
		if mark == "needs" {
			testtool.Need(t, value)
		}
		text = typedCommand.ReplaceAllStringFunc(text, func(example string) string {
			m := typedCommand.FindStringSubmatch(example)
			line, shown := m[1], m[2]
			printed := r.run(t, line)
			switch {
			case shown == "" || matchesShown(shown, printed):
			case *redoDocs:
				t.Logf("rewrote the output of: %s", line)
				return "$ " + line + "\n" + cutLike(shown, printed)
			default:
				t.Errorf("$ %s\nprinted:\n%s\nbut the page shows (-redo-docs rewrites it):\n%s", line, printed, shown)
			}
			return example
		})
	})
	return text
}

// run returns the standard output of a command line. TestMain has put headway on PATH.
func (r *reader) run(t *testing.T, line string) string {
	if folder, ok := strings.CutPrefix(line, "cd "); ok {
		r.folder = filepath.Join(r.folder, folder)
		return ""
	}
	want := 0
	if m := statusComment.FindStringSubmatch(line); m != nil {
		want, _ = strconv.Atoi(m[1])
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(testtool.Need(t, "sh"), "-c", line)
	cmd.Dir, cmd.Stdout, cmd.Stderr = r.folder, &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != want {
		t.Fatalf("$ %s\nended with %v, want status %d\n%s%s", line, err, want, &stdout, &stderr)
	}
	return stdout.String()
}

// matchesShown compares texts but for times, spacing and the slant of slashes.
func matchesShown(shown, printed string) bool {
	plain := func(text string) string {
		return squeezed(elapsedTime.ReplaceAllString(strings.ReplaceAll(text, `\`, "/"), "TIME)"))
	}
	parts := strings.Split(plain(shown), "...")
	for i, part := range parts {
		parts[i] = regexp.QuoteMeta(strings.TrimSpace(part))
	}
	return regexp.MustCompile("^" + strings.Join(parts, ".*") + "$").MatchString(plain(printed))
}

// cutLike returns all that was printed or, if only the end of the old output was left out, as many paragraphs as that had.
func cutLike(shown, printed string) string {
	head, cut := strings.CutSuffix(shown, "\n...\n")
	paragraphs, kept := strings.Split(printed, "\n\n"), strings.Count(head, "\n\n")+1
	if !cut || strings.Contains(head, "...") || kept >= len(paragraphs) {
		return printed
	}
	return strings.Join(paragraphs[:kept], "\n\n") + "\n...\n"
}

func TestDocsHaveEachFlagAndNoOther(t *testing.T) {
	pages, known := manualPages(t), []string{"--help", "--version", "--suprove"}
	for _, command := range newApp(nil, nil).Commands {
		for _, f := range command.VisibleFlags() {
			name := "--" + f.Names()[0]
			known = append(known, name)
			if !regexp.MustCompile("`" + name + "[` ]").MatchString(pages["docs/command-line.md"]) {
				t.Errorf("docs/command-line.md lacks %s of %s", name, command.Name)
			}
		}
	}
	known = append(known, "--top-module") // of file lists
	for name, text := range pages {
		for _, span := range regexp.MustCompile("`(?:--|headway )[^`]*`").FindAllString(text, -1) {
			for _, word := range regexp.MustCompile(`--[a-z][a-z-]*`).FindAllString(span, -1) {
				if !slices.Contains(known, word) {
					t.Errorf("%s: %s has the unknown flag %s", name, span, word)
				}
			}
		}
	}
}

func TestDocsLinksResolve(t *testing.T) {
	pages, link := manualPages(t), regexp.MustCompile(`\]\(([^)#]*)(?:#([^)]*))?\)`)
	for name, text := range pages {
		if name != "README.md" && !strings.Contains(pages["README.md"], "]("+name+")") {
			t.Errorf("the README does not list %s", name)
		}
		for _, m := range link.FindAllStringSubmatch(fencedBlock.ReplaceAllString(text, ""), -1) {
			target := name
			if strings.Contains(m[1], "://") {
				continue
			} else if m[1] != "" {
				target = filepath.ToSlash(filepath.Join(filepath.Dir(name), m[1]))
			}
			if err := resolve(pages, target, m[2]); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestDocsThatSourcesNameExist(t *testing.T) {
	pages, mention := manualPages(t), regexp.MustCompile(`(docs/[\w-]+\.md)(?:#([\w-]+))?`)
	err := filepath.WalkDir(projectRoot, func(path string, _ os.DirEntry, err error) error {
		if err != nil || !slices.Contains([]string{".go", ".sh", ".yml", ".html", ".tmpl", ".sv", ".ys", ".toml"}, filepath.Ext(path)) {
			return err
		}
		if text := readText(t, path); strings.Contains(text, "docs/") {
			for _, m := range mention.FindAllStringSubmatch(text, -1) {
				if err := resolve(pages, m[1], m[2]); err != nil {
					t.Errorf("%s: %v", path, err)
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// resolve looks for a file, and in it for the one heading to which GitHub gives that anchor.
func resolve(pages map[string]string, path, anchor string) error {
	if _, err := os.Stat(filepath.Join(projectRoot, path)); err != nil || anchor == "" {
		return err
	}
	found, dropped := 0, regexp.MustCompile(`[^\w -]`)
	for line := range strings.Lines(fencedBlock.ReplaceAllString(pages[path], "")) {
		title := strings.TrimSpace(strings.TrimLeft(line, "#"))
		if line[0] == '#' && strings.ReplaceAll(dropped.ReplaceAllString(strings.ToLower(title), ""), " ", "-") == anchor {
			found++
		}
	}
	if found != 1 {
		return fmt.Errorf("%s has %d headings for #%s", path, found, anchor)
	}
	return nil
}

func readText(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func squeezed(text string) string { return strings.Join(strings.Fields(text), " ") }

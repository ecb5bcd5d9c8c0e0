package main

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```$")
	shellWord   = regexp.MustCompile(`'[^']*'|\S+`)
	elapsedTime = regexp.MustCompile(`[\d.]+ m?s\)`)
)

// TestTutorial follows docs/tutorial.md in a copy of the Bakery's folder. Each command of
// a console block must print the lines below it, and each block of TOML or Verilog must
// be an extract from the system's files.
func TestTutorial(t *testing.T) {
	page, folder := readText(t, "../../docs/tutorial.md"), t.TempDir()
	sources := map[string]string{
		"toml":    readText(t, systemSpec(2)),
		"verilog": readText(t, systemFolder+"system.sv"),
	}
	if err := os.CopyFS(folder, os.DirFS(systemFolder)); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)

	commands := 0
	for _, block := range fencedBlock.FindAllStringSubmatch(page, -1) {
		language, text := block[1], block[2]
		if language != "console" {
			if !strings.Contains(squeezed(sources[language]), squeezed(text)) {
				t.Errorf("the system's files do not have this %s:\n%s", language, text)
			}
			continue
		}
		for _, example := range strings.Split("\n"+strings.ReplaceAll(text, "\\\n", ""), "\n$ ")[1:] {
			line, shown, _ := strings.Cut(example, "\n")
			if printed := runTyped(t, line); !matchesShown(shown, printed) {
				t.Errorf("$ %s\nprinted:\n%s\nbut the tutorial shows:\n%s", line, printed, shown)
			}
			commands++
		}
	}
	if want := strings.Count(page, "\n$ "); commands == 0 || commands != want {
		t.Errorf("ran %d of %d commands", commands, want)
	}
}

func readText(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// runTyped runs a command line, whose words may be in single quotes, for its standard output.
func runTyped(t *testing.T, line string) string {
	t.Helper()
	args := shellWord.FindAllString(line, -1)
	for i := range args {
		args[i] = strings.Trim(args[i], "'")
	}
	var stdout, stderr bytes.Buffer
	if args[0] != "headway" || run(args, &stdout, &stderr) > 1 {
		t.Fatalf("$ %s\n%s%s", line, &stdout, &stderr)
	}
	return stdout.String()
}

// matchesShown compares texts but for times, spacing and the slant of slashes.
// In shown, "..." stands for any text.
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

func squeezed(text string) string { return strings.Join(strings.Fields(text), " ") }

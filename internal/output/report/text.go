package report

import (
	"html/template"
	"net/url"
	"path"
	"strings"
	"unicode/utf8"

	"github.com/headway-hw/headway/internal/output/explain"
)

// prose escapes a sentence, and sets as code what stands between backquotes.
func prose(sentence string) template.HTML {
	parts := strings.Split(sentence, "`")
	if len(parts)%2 == 0 {
		parts = []string{sentence}
	}
	for i, part := range parts {
		if parts[i] = template.HTMLEscapeString(part); i%2 == 1 {
			parts[i] = "<code>" + parts[i] + "</code>"
		}
	}
	return template.HTML(strings.Join(parts, ""))
}

// clip returns s on one line of at most limit characters.
func clip(s string, limit int) string {
	if s = explain.Printable(s); utf8.RuneCountInString(s) <= limit {
		return s
	}
	return string([]rune(s)[:limit-1]) + "…"
}

// href returns the address of target as seen from page, both relative to the output
// folder. It returns "" for a target outside that folder.
func href(page, target string) string {
	if !isLocal(target) {
		return ""
	}
	from, to := strings.Split(path.Clean(page), "/"), strings.Split(path.Clean(target), "/")
	for len(from) > 1 && len(to) > 1 && from[0] == to[0] {
		from, to = from[1:], to[1:]
	}
	for i := range to {
		to[i] = strings.ReplaceAll(url.PathEscape(to[i]), ":", "%3A")
	}
	return strings.Repeat("../", len(from)-1) + strings.Join(to, "/")
}

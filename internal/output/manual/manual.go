// Package manual writes the manual page and the shells' completion scripts.
//
// All are made from the definitions of the commands and flags, so none can fall
// behind the program. The scripts are static: completing starts no process.
package manual

import (
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// entry is what the documents say of a flag.
type entry struct {
	names     []string // with their dashes
	value     string   // such as FILE; "" for a switch
	usage     string
	byDefault string
}

var placeholder = regexp.MustCompile("`([^`]+)`")

// options leaves out --help, which the library adds to a command only when it runs.
func options(command *cli.Command) (list []entry) {
	for _, flag := range command.VisibleFlags() {
		doc, ok := flag.(cli.DocGenerationFlag)
		if !ok || slices.Contains(flag.Names(), "help") {
			continue
		}
		o := entry{usage: strings.ReplaceAll(doc.GetUsage(), "`", "")}
		for _, name := range flag.Names() {
			o.names = append(o.names, "--"[:min(len(name), 2)]+name)
		}
		if doc.TakesValue() {
			o.value, o.byDefault = "VALUE", doc.GetDefaultText()
			if match := placeholder.FindStringSubmatch(doc.GetUsage()); match != nil {
				o.value = match[1]
			}
		}
		list = append(list, o)
	}
	return list
}

var choice = regexp.MustCompile(`\w+(\|\w+)+$`)

// choices returns the words of an argument that the usage line gives as a|b|c.
func choices(command *cli.Command) string {
	return strings.ReplaceAll(choice.FindString(command.UsageText), "|", " ")
}

package manual

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

// Page returns the manual page in roff. It has no date, so that it is reproducible.
func Page(app *cli.App) string {
	var b strings.Builder
	fmt.Fprintf(&b, ".TH %s 1 \"\" \"%s %s\" \"User Commands\"\n.nh\n.ad l\n", strings.ToUpper(app.Name), app.Name, app.Version)
	fmt.Fprintf(&b, ".SH NAME\n%s \\- %s\n.SH SYNOPSIS\n.nf\n", app.Name, roff(app.Usage))
	for _, command := range app.VisibleCommands() {
		if command.UsageText != "" {
			fmt.Fprintln(&b, roff(command.UsageText))
		}
	}
	fmt.Fprintf(&b, "%[1]s [COMMAND] \\-\\-help\n%[1]s \\-\\-version\n.fi\n.SH DESCRIPTION\n%s\n.SH COMMANDS\n", app.Name, roff(app.Description))
	for _, command := range app.VisibleCommands() {
		if command.UsageText == "" {
			continue
		}
		fmt.Fprintf(&b, ".SS %s\n%s\n", command.Name, roff(strings.ToUpper(command.Usage[:1])+command.Usage[1:]+"."))
		if command.Description != "" {
			fmt.Fprintf(&b, ".PP\n%s\n", strings.ReplaceAll(roff(command.Description), "\n", "\n.br\n"))
		}
		for _, o := range options(command) {
			fmt.Fprintf(&b, ".TP\n\\fB%s\\fR", roff(strings.Join(o.names, ", ")))
			if o.value != "" {
				fmt.Fprintf(&b, " \\fI%s\\fR", roff(o.value))
			}
			if o.byDefault != "" {
				o.usage += " (default: " + o.byDefault + ")"
			}
			fmt.Fprintf(&b, "\n%s\n", roff(o.usage))
		}
	}
	b.WriteString(".SH SEE ALSO\n.BR yosys (1),\n.BR sby (1)\n")
	return b.String()
}

var roffEscapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "~", `\(ti`, "^", `\(ha`, `"`, `\(dq`, "\n.", "\n\\&.")

// roff escapes text, so that what is shown can be pasted into a shell.
func roff(text string) string { return roffEscapes.Replace("\n" + text)[1:] }

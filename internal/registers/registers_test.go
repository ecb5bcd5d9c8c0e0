package registers_test

import (
	"fmt"

	"github.com/headway-hw/headway/abstract"
)

// summary shows a register's name and all that is known of it but its distance.
func summary(all []abstract.Register, r abstract.Register) string {
	text := r.Name
	if len(r.Equals) > 0 {
		text += fmt.Sprint(" == ", r.Equals)
	}
	if len(r.Bounds) > 0 {
		text += fmt.Sprint(" >= ", r.Bounds)
	}
	for _, peer := range r.Peers {
		text += " peer " + all[peer].Name
	}
	for _, alias := range r.Aliases {
		text += " alias " + alias.Name
	}
	return text
}

func summaries(all []abstract.Register) []string {
	var lines []string
	for _, r := range all {
		lines = append(lines, summary(all, r))
	}
	return lines
}

package lower

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// topic is the text of a warning, with %s for the names that it is about.
type topic string

// None of these is a behaviour that the model lacks.
const (
	blackBoxes     topic = "black boxes (%s): their outputs take any value in each step, so a hang may not be real"
	undrivenWires  topic = "undriven wires (%s): they take any value in each step"
	contestedWires topic = "wires with more than one driver (%s): they take any value while their drivers disagree"
	sourcelessEdge topic = "blocks whose clock comes from no known clock (%s): it may stop; name its source with --clock"
	sampledLatches topic = "level-sensitive latches (%s): they follow what their inputs are in each step, and no glitch in between"
	// pads is an assumption.
	pads topic = "nothing outside drives %s while the design does"
)

var warningTopics = []topic{sourcelessEdge, sampledLatches, blackBoxes, contestedWires, undrivenWires}

// notes has the names that each topic is about.
type notes map[topic]map[string]bool

func (n notes) add(t topic, name string) {
	if name == unnamed { // such as a variable of a function
		return
	}
	if n[t] == nil {
		n[t] = map[string]bool{}
	}
	n[t][name] = true
}

// about returns a sentence for each of the topics that is about anything.
func (n notes) about(topics ...topic) (sentences []string) {
	for _, t := range topics {
		if len(n[t]) > 0 {
			sentences = append(sentences, fmt.Sprintf(string(t), Some(slices.SortedFunc(maps.Keys(n[t]), compareNames))))
		}
	}
	return sentences
}

// Some lists the first few names, or says "none".
func Some(names []string) string {
	const shown = 6
	if len(names) == 0 {
		return "none"
	}
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}

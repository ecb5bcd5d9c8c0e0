package result

// Trace is the gist of a run that refutes a property.
type Trace struct {
	// Steps is the length of the run.
	Steps int `json:"steps"`
	// Loop is the step that follows the last, or -1 if the run ends in a bad step.
	Loop int `json:"loop"`
}

package runner

// Origin tells of a design that was made from source files for this run.
type Origin struct {
	// Path is the one of the request's Paths that stands for the sources.
	Path string
	// Name takes the place of Path in results.
	Name string
	// Args name the sources again on a command line.
	Args     []string
	Warnings []string
	// Fault, if set, says why there is no design at Path.
	Fault string
}

// name is what results call the design.
func (j *Job) name() string {
	if j.Origin != nil {
		return j.Origin.Name
	}
	return j.Path
}

package spec

// key ties a TOML key to the field that holds its value.
type key struct {
	name  string
	field field
}

// keys lists the settings, which stand at the top of a file or in a property.
func (s *Settings) keys() []key {
	return []key{
		{"assume", listField{&s.Assume}},
		{"fair", listField{&s.Fair}},
		{"reset", textField(&s.Reset)},
		{"reset_cycles", countField(&s.ResetCycles)},
		{"abstract", listField{&s.Abstract}},
		{"measure", listField{&s.Measure}},
		{"invariant", listField{&s.Invariant}},
		{"no_refine", flagField(&s.NoRefine)},
		{"timeout", durationField(&s.Timeout)},
		{"max_nodes", countField(&s.MaxNodes)},
		{"memory", sizeField(&s.Memory)},
		{"expect", expectationField(&s.Expect)},
		{"accept", kindsField{&s.Accept}},
	}
}

// keys lists the keys of a [[property]] table, in the order of writing.
func (p *Property) keys() []key {
	return append([]key{
		{"name", stringField(&p.Name)},
		{"design", pathField(&p.Design)},
		{"map", pathField(&p.Map)},
		{"when", textField(&p.When)},
		{"reaches", textField(&p.Reaches)},
		{"often", textField(&p.Often)},
		{"always", textField(&p.Always)},
		{"well_founded", textField(&p.WellFounded)},
		{"builtin", stringField(&p.Builtin)},
		{"uses", listField{&p.Uses}},
	}, p.Settings.keys()...)
}

// keys lists the keys at the top of a file, whose version goes to format.
func (f *File) keys(format *int) []key {
	return append([]key{
		{"format", countField(format)},
		{"design", pathField(&f.Design)},
		{"map", pathField(&f.Map)},
	}, f.Settings.keys()...)
}

// propertyKey names the array of tables that holds the properties.
const propertyKey = "property"

func find(keys []key, name string) field {
	for _, k := range keys {
		if k.name == name {
			return k.field
		}
	}
	return nil
}

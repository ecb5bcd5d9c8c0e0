package spec

import "github.com/headway-hw/headway/internal/kernel/claim"

// key ties a TOML key to the field that holds its value.
type key struct {
	name  string
	field field
}

// keys lists the settings, which stand at the top of a file or in a property.
func (s *Settings) keys() []key { return settingKeys(&s.Assumptions, &s.Options) }

func settingKeys(a *claim.Assumptions, s *Options) []key {
	return []key{
		{"assume", listField{&a.Assume}},
		{"fair", listField{&a.Fair}},
		{"reset", textField(&a.Reset)},
		{"reset_cycles", countField(&a.ResetCycles)},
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
		{"reaches", subjectField(&p.Claim, claim.Reaches)},
		{"often", subjectField(&p.Claim, claim.Often)},
		{"always", subjectField(&p.Claim, claim.Always)},
		{"well_founded", subjectField(&p.Claim, claim.WellFounded)},
		{"builtin", subjectField(&p.Claim, claim.Builtin)},
		{"uses", listField{&p.Uses}},
	}, settingKeys(&p.Assumptions, &p.Options)...)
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

package verilog

// Names holds what one scope declares and imports. T is what a pass knows of a name.
type Names[T any] struct {
	Declared map[string]*T
	// Imports are the packages of which all names are imported.
	Imports []*Names[T]
	// Outer belongs to the scope around it, if there is one.
	Outer *Names[T]
}

// Lookup returns what a name means here, or nil. In each scope, a declaration hides an import.
func (n *Names[T]) Lookup(name string) *T {
	for ; n != nil; n = n.Outer {
		if found := n.Declared[name]; found != nil {
			return found
		}
		for _, imported := range n.Imports {
			if found := imported.Declared[name]; found != nil {
				return found
			}
		}
	}
	return nil
}

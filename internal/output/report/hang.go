package report

import "github.com/headway-hw/headway/internal/output/explain"

// Remedy is what the template "remedy" shows, or nil.
func (s section) Remedy() *explain.Remedy { return explain.RemedyOf(s.Property) }

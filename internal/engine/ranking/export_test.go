package ranking

// ByRuns is the search by runs alone.
var ByRuns = byRuns

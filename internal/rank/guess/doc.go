// Package guess ranks a goal by guessing from simulated runs, and proving each guess.
//
// The plain search asks the solver which steps exist, and the solver knows nothing of what is
// reachable: to it a queue may be overfull and a credit may be lost. Here a step exists if a run
// shows it. If none does, the step is conjectured away, by lemmas that hold in all runs. Either
// these turn out inductive, or a state that none of them excludes joins the runs.
//
//	guide.go     the runs and the item's path; registers.go sorts the registers by their behaviour
//	atoms.go     the conditions that lemmas are made of
//	laws.go      whole conjectures; more are in sums.go, pointers.go, families.go and tickets.go
//	separate.go  short clauses that tell a state from the runs
//	lemmas.go    the proof of conjectures
//	finder.go    all that, as the ranking's source of steps
//	measures.go  the measures; plan.go chooses among them
//	splits.go    the main loop, and the choice of a split
//
// A lemma counts only once the solver has shown it inductive, and the finder says "no such step"
// only after the solver has. The rest chooses.
package guess

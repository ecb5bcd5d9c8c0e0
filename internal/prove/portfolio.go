package prove

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/result"
)

// The engines.
const (
	engineAuto  = "auto"
	engineRank  = "rank"
	engineBMC   = "bmc"
	engineIC3   = "ic3"
	engineKLive = "klive"
	engineRLive = "rlive"
)

// Engines lists the values of Options.Engine.
var Engines = []string{engineAuto, engineRank, engineBMC, engineIC3, engineKLive, engineRLive}

// portfolio runs the engines that suit the property, or the chosen one.
func (j job) portfolio(ctx context.Context, ranker *ranker) (*Outcome, error) {
	chosen := j.Engine
	if chosen != "" && !slices.Contains(Engines, chosen) {
		return nil, fmt.Errorf("there is no engine %q; choose one of %s", chosen, strings.Join(Engines, ", "))
	}
	var complete []engine
	switch {
	case j.property.WellFounded.Value != "":
	case j.safety:
		complete = []engine{j.ic3}
	default:
		complete = []engine{j.klive, j.rlive}
	}

	alone := func(e engine) engine {
		return func(ctx context.Context) *Outcome {
			if outcome := e(ctx); outcome != nil {
				return outcome
			}
			reason := fmt.Sprintf("the engine %s gave up", chosen)
			if ctx.Err() != nil {
				reason = context.Cause(ctx).Error()
			}
			return undecided(result.Property{Engine: chosen}, reason)
		}
	}
	j.leads.provers.Add(1)
	switch {
	case chosen == engineRank:
		return race(ctx, ranker.run), nil
	case chosen == engineBMC:
		return race(ctx, alone(j.refute)), nil
	case chosen == "" || chosen == engineAuto:
		others := []engine{j.refute}
		for i := 0; i < len(complete) && !j.property.NoRefine; i++ {
			others = append(others, j.prover(complete[i]))
		}
		return race(ctx, ranker.run, others...), nil
	case complete == nil:
		return undecided(result.Property{Engine: chosen}, fmt.Sprintf("the engine %s does not decide relations", chosen)), nil
	case j.safety:
		return race(ctx, alone(j.ic3)), nil // which both liveness engines are built on
	case chosen == engineRLive:
		return race(ctx, alone(j.rlive)), nil
	}
	return race(ctx, alone(j.klive)), nil
}

// prover makes the refuter go on for as long as e does.
func (j job) prover(e engine) engine {
	j.leads.provers.Add(1)
	return func(ctx context.Context) *Outcome {
		defer j.leads.provers.Add(-1)
		return e(ctx)
	}
}

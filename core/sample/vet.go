package sample

import (
	"context"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/internal/mistakes"
	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
)

// mostRepairs allows one repair for the ids of each end, and one for each of two join keys.
const mostRepairs = 4

// Vet returns each query in a form that gives none of the warnings for first mistakes, or the empty text if it has no
// such form. Values that differ only in case or spacing are made equal, as the warning about them proposes.
//
// A column is read once for all the queries that use it in the same way.
func (s *Sampler) Vet(ctx context.Context, queries []string) ([]string, error) {
	v := vetter{Sampler: s, probe: sql.NewProbe(ctx, s.snapshot), memory: mistakes.NewMemory()}
	vetted := make([]string, len(queries))
	for i, query := range queries {
		var err error
		if vetted[i], err = v.vet(ctx, query); err != nil && !fault.Is(err, fault.Query) {
			return nil, err
		}
	}
	return vetted, nil
}

// vetter holds what the queries of one call share.
type vetter struct {
	*Sampler
	probe  *sql.Probe
	memory *mistakes.Memory
}

func (v vetter) vet(ctx context.Context, query string) (_ string, err error) {
	defer dsl.Catch(&err)
	for range mostRepairs + 1 {
		program, err := dsl.Parse(query)
		if err != nil {
			return "", err
		}
		resolved := rule.Resolve(ctx, program, v.snapshot, v.probe, &rule.Guesses{}, v.dialect, nil)
		corrected, ok := mistakes.Repair(resolved, v.probe, v.memory)
		if !ok {
			break
		}
		if len(corrected) == 0 {
			return query, nil
		}
		query = rewritten(program, corrected)
	}
	return "", nil
}

// rewritten returns the text of a program in which each corrected rule takes the place of the one that it was made from.
func rewritten(program *dsl.Program, corrected []*dsl.Rule) string {
	var texts []string
	for _, written := range program.Rules {
		text := written.Text
		if at := slices.IndexFunc(corrected, func(r *dsl.Rule) bool { return r.Pos == written.Pos }); at >= 0 {
			text = corrected[at].String()
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "\n")
}

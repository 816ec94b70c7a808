package rule

import (
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/value"
)

// maxWrittenOut bounds the parts of a term whose definitions are written out, since each may use the one before twice.
const maxWrittenOut = 1000

// GroupVariables returns the variables whose values are the groups of a count or of a weight such as cosine. A sum names
// no groups.
func GroupVariables(aggregate *Term) Variables {
	switch aggregate.Op {
	case dsl.Sum, dsl.SumAll:
		return nil
	case dsl.ValuedCosine:
		return VariablesIn(aggregate.Args[2:]...)
	default:
		return VariablesIn(aggregate)
	}
}

// Results returns the definitions that decide nothing about the matches of a body, and only compute a result from them. The
// product in sum(X * Y) is one. It leaves out those of the needed variables, those that allowed refuses, and whatever
// these are computed from.
func (b Body) Results(needed Variables, allowed func(*Term) bool) (results Body) {
	for {
		rest := b.Without(results)
		found := rest.Where(func(l *Literal) bool {
			v, from := l.Definition()
			return v != nil && !needed.Has(v) && from.Op != dsl.Constant && allowed(from) && !rest.Without(Body{l}).Mentions().Has(v)
		})
		if len(found) == 0 {
			return results
		}
		results = append(results, found...)
	}
}

// WrittenOut returns a term in which each variable that the body defines is replaced by its definition. It reports false if
// that term would be too long.
func (b Body) WrittenOut(t *Term) (*Term, bool) {
	parts := 0
	var write func(t *Term) *Term
	write = func(t *Term) *Term {
		parts++
		if parts > maxWrittenOut {
			return t
		}
		for _, l := range b {
			if v, from := l.Definition(); v != nil && v == t.Variable {
				return write(from)
			}
		}
		written := *t
		written.Args = make([]*Term, len(t.Args))
		for i, arg := range t.Args {
			written.Args[i] = write(arg)
		}
		return &written
	}
	return write(t), parts <= maxWrittenOut
}

// Product returns the definition of a new variable as the product of some numbers. The product starts from 1, so even a
// single factor is checked and widened as arithmetic does it.
func (q *Query) Product(at dsl.Pos, factors ...*Term) *Literal {
	product := One(at)
	for _, factor := range factors {
		product = &Term{Pos: at, Op: dsl.Multiply, Args: []*Term{product, factor}}
	}
	return Define(&Variable{Domain: q.DomainOf(product)}, product)
}

// One returns the constant 1.
func One(at dsl.Pos) *Term { return &Term{Pos: at, Op: dsl.Constant, Value: value.IntValue(1)} }

// Vector is one end's part in a valued_cosine.
type Vector struct {
	Rows  Body     // the rule's body without what belongs to the other end
	Value *Literal // the definition of a row's value
}

// Vectors returns the two ends' parts in a valued_cosine. It refuses a rule that does not fall into two such parts.
func (q *Query) Vectors(r *Rule, cosine *Term) (vectors [2]Vector) {
	a, b := r.Ends()
	ends, groups := Variables{a, b}, GroupVariables(cosine)
	results := r.Relaxed().Results(ends.With(groups...), func(*Term) bool { return true })
	body := r.Relaxed().Without(results)
	var sides [2]Body
	for _, part := range body.Components(groups.With(body.Mentions().Looped()...)) {
		for end, id := range ends {
			if part.Mentions().Has(id) {
				sides[end] = part
			}
		}
	}
	for end, id := range ends {
		rows := body.Without(sides[1-end])
		if groups.Has(id) || id.Looped || len(rows.Atoms()) == 0 || !rows.Binds().HasAll(rows.Mentions().With(id).With(groups...)) {
			q.Refuse(cosine.Pos, "valued_cosine needs the two ends to meet through %s alone, as in valued_cosine(X, Y, P) :- "+
				"Rating(A, P, X), Rating(B, P, Y).", strings.Join(groups.Names(), ", "))
		}
		amount, ok := results.WrittenOut(cosine.Args[end])
		if !ok {
			q.Refuse(cosine.Pos, "the values of valued_cosine take too many steps to compute. Compute them in a table or a view.")
		}
		if !rows.Binds().HasAll(VariablesIn(amount)) {
			q.Refuse(cosine.Pos, "valued_cosine takes the value of the edge's first end, then that of its second, and then the groups. "+
				"Here its %s argument depends on the other end.", [...]string{"first", "second"}[end])
		}
		vectors[end] = Vector{Rows: rows, Value: q.Product(cosine.Pos, amount)}
	}
	return vectors
}

func (q *Query) domainOfValuedCosine(t *Term) dialect.Domain {
	for _, amount := range t.Args[:2] {
		q.requireNumber(t, q.Quantity(t, amount))
	}
	return dialect.Floats
}

// withEndsExchanged returns what a term becomes when the two ends of its rule change places. Only valued_cosine says which
// end a value belongs to.
func withEndsExchanged(t *Term) *Term {
	exchanged := *t
	exchanged.Args = slices.Clone(t.Args)
	for i, arg := range t.Args {
		exchanged.Args[i] = withEndsExchanged(arg)
	}
	if t.Op == dsl.ValuedCosine {
		exchanged.Args[0], exchanged.Args[1] = exchanged.Args[1], exchanged.Args[0]
	}
	return &exchanged
}

// IsSymmetric reports whether an Edges rule by itself gives (B, A) whatever it gives (A, B).
func (r *Rule) IsSymmetric() bool { return symmetricIn([]*Rule{r}, 0, 1) }

package weight

// Measure is a way to weigh a pair of nodes by the groups that they share. The numbers are part of the stored formats.
type Measure uint8

// The measures. Here c is the number of shared groups, and a and b are the two ends' own numbers of groups.
const (
	Count        Measure = iota // c
	Newman                      // the sum of the groups' shares, each 1 / (size - 1)
	Jaccard                     // c / (a + b - c)
	Cosine                      // c / sqrt(a × b)
	Association                 // c / (a × b)
	Overlap                     // c / min(a, b)
	Dot                         // the sum of the products of the two ends' values, each times its group's share
	ValuedCosine                // the sum of those products, over the lengths of the two ends' vectors of values

	lastMeasure = ValuedCosine
)

// Additive reports whether a weight is a sum of one share per group, and depends on nothing else.
func (m Measure) Additive() bool { return m == Count || m == Newman }

// Valued reports whether a weight reads the values of the memberships.
func (m Measure) Valued() bool { return m == Dot || m == ValuedCosine }

// CountsGroups reports whether a weight depends only on how many groups the two ends share, and how many each has.
func (m Measure) CountsGroups() bool { return m != Newman && !m.Valued() }

// readsSizes reports whether a weight depends on the two ends' own numbers of groups.
func (m Measure) readsSizes() bool { return m != Count && m.CountsGroups() }

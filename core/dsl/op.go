package dsl

import "strings"

// Op is what an expression does. Operators and functions are spelled as in a query.
type Op string

// The leaves of an expression.
const (
	Variable  Op = "variable"
	Wildcard  Op = "_"
	Constant  Op = "constant"
	Parameter Op = "parameter"
	Duration  Op = "duration" // a constant whose value is a number of microseconds
)

// The operators on numbers and times.
const (
	Add      Op = "+"
	Subtract Op = "-"
	Multiply Op = "*"
	Divide   Op = "/"
)

// The functions.
const (
	Abs   Op = "abs"
	Sqrt  Op = "sqrt"
	Ln    Op = "ln"
	Exp   Op = "exp"
	Pow   Op = "pow"
	Round Op = "round"
	Floor Op = "floor"

	Number Op = "number" // reads text

	Lower   Op = "lower"
	Upper   Op = "upper"
	Trim    Op = "trim"
	Length  Op = "length"
	Substr  Op = "substr"
	Replace Op = "replace"
	Concat  Op = "concat"
	Key     Op = "key"   // one text for several values, which no other values give
	Split   Op = "split" // gives a list, so it can only follow "in"

	Date      Op = "date"
	Timestamp Op = "timestamp"
	Year      Op = "year"
	Month     Op = "month"
	Day       Op = "day"
	Hour      Op = "hour"
	Trunc     Op = "trunc"

	Coalesce Op = "coalesce"
)

// The conditions.
const (
	Equal        Op = "="
	NotEqual     Op = "!="
	Less         Op = "<"
	LessEqual    Op = "<="
	Greater      Op = ">"
	GreaterEqual Op = ">="
	In           Op = "in" // the first argument is among the others
	NotIn        Op = "not in"
	Like         Op = "like"
	NotLike      Op = "not like"
	IsNull       Op = "is null"
	NotNull      Op = "is not null"

	// These three are "X in L" and "X not in L", whose second argument is a list.
	Each       Op = "takes each element of" // nothing else binds X, so an element that is there twice makes two rows
	Element    Op = "is an element of"
	NotElement Op = "is no element of"
)

// The aggregates.
const (
	Count   Op = "count"
	Sum     Op = "sum"
	Min     Op = "min"
	Max     Op = "max"
	Avg     Op = "avg"
	Newman  Op = "newman"
	Jaccard Op = "jaccard"
	Cosine  Op = "cosine"

	Association Op = "association"
	Overlap     Op = "overlap"

	// These range over the rows of the body's join, repeats included.
	CountAll Op = "count(all)" // count(*) if it has no argument
	SumAll   Op = "sum(all)"
	AvgAll   Op = "avg(all)"

	ValuedCosine Op = "valued_cosine" // of the source's value, the target's value and the groups; repeated rows count
)

// arity is how many arguments a function takes, and a call that shows them.
type arity struct {
	least, most int
	example     string
}

// many is the most arguments of a function that takes any number of them.
const many = maxLiterals

// functions has all that a query can call, aggregates included. docs/extending.md says how to add one.
var functions = map[Op]arity{
	Abs: {1, 1, "X"}, Sqrt: {1, 1, "X"}, Ln: {1, 1, "X"}, Exp: {1, 1, "X"}, Floor: {1, 1, "X"},
	Pow: {2, 2, "X, 2"}, Round: {1, 2, "X, 2"}, Number: {1, 2, "S, ','"},

	Lower: {1, 1, "S"}, Upper: {1, 1, "S"}, Trim: {1, 1, "S"}, Length: {1, 1, "S"},
	Substr: {2, 3, "S, 1, 3"}, Replace: {3, 3, "S, '-', ''"}, Split: {2, 2, "S, ';'"},
	Concat: {1, many, "First, ' ', Last"}, Key: {1, many, "First, Last"},

	Date: {1, 3, "S, '%d/%m/%Y'"}, Timestamp: {1, 3, "S, '%d/%m/%Y %H:%M'"},
	Year: {1, 1, "T"}, Month: {1, 1, "T"}, Day: {1, 1, "T"}, Hour: {1, 1, "T"}, Trunc: {2, 2, "T, 'week'"},

	Coalesce: {2, many, "X, 0"},

	Count: {1, many, "P"}, Newman: {1, many, "P"}, Jaccard: {1, many, "P"}, Cosine: {1, many, "P"},
	Association: {1, many, "P"}, Overlap: {1, many, "P"}, ValuedCosine: {3, many, "X, Y, P"},
	Sum: {1, 1, "X"}, Min: {1, 1, "X"}, Max: {1, 1, "X"}, Avg: {1, 1, "X"},
}

// overRows gives what an aggregate becomes with the word "all". The least and the greatest value stay the same.
var overRows = map[Op]Op{Count: CountAll, Sum: SumAll, Avg: AvgAll, Min: Min, Max: Max}

// IsAggregate reports whether op sums up a group of matches.
func (op Op) IsAggregate() bool { return overRows[op] != "" || op.IsProjection() || op.CountsRows() }

// CountsRows reports whether op is an aggregate for which every row of the join counts, repeats included.
func (op Op) CountsRows() bool {
	return op == CountAll || op == SumAll || op == AvgAll || op == ValuedCosine
}

// IsProjection reports whether op is a weight that looks beyond the pair, at the sizes of groups or of sets of groups.
func (op Op) IsProjection() bool {
	return op == Newman || op == Jaccard || op == Cosine || op == Association || op == Overlap || op == ValuedCosine
}

// IsComparison reports whether op is one of the six operators that compare two values.
func (op Op) IsComparison() bool { return op == Equal || op == NotEqual || op.IsOrdering() }

// IsOrdering reports whether op is <, <=, > or >=.
func (op Op) IsOrdering() bool {
	return op == Less || op == LessEqual || op == Greater || op == GreaterEqual
}

// IsArithmetic reports whether op is +, -, * or /.
func (op Op) IsArithmetic() bool {
	return op == Add || op == Subtract || op == Multiply || op == Divide
}

// Word returns op as a query writes it.
func (op Op) Word() string {
	switch op {
	case Each, Element:
		return string(In)
	case NotElement:
		return string(NotIn)
	default:
		return strings.TrimSuffix(string(op), "(all)")
	}
}

package rule

import (
	"fmt"

	"graphgen/core/internal/dialect"
	"graphgen/core/value"
)

// A spreadsheet holds a date as its serial number: the days since 30 December 1899. These are of 1927 and 2119.
const (
	firstSerialNumber = 10_000
	lastSerialNumber  = 80_000
)

// RefuseTimeForNumber refuses a constant that is a time, if it cannot be compared with a term that is a number.
func (q *Query) RefuseTimeForNumber(constant, t *Term, d dialect.Domain) {
	if !d.IsNumber() {
		return
	}
	_, _, isNumber := dialect.Constant(q.Dialect, constant.Value, d)
	_, _, isTime := dialect.Constant(q.Dialect, constant.Value, dialect.Timestamps)
	if isTime && !isNumber {
		q.Refuse(constant.Pos, "%s cannot be converted to %s, the type of what it is compared with%s.%s",
			constant.Value.Quoted(), d, q.SuchAs(t), q.AdviceOnNumberAsTime(t))
	}
}

// AdviceOnNumberAsTime ends a message about a number that is used as a time. It goes by a value of the term's column.
func (q *Query) AdviceOnNumberAsTime(t *Term) string {
	if advice := q.AdviceOnEmptyColumn(t); advice != "" {
		return advice
	}
	for _, v := range VariablesIn(t) {
		example, _ := q.first(Use(v), "")
		if !isSerialNumber(example) {
			continue
		}
		function := "timestamp"
		if example.Kind == value.Int {
			function = "date"
		}
		return fmt.Sprintf(" If %s is a spreadsheet's serial number of a date, write %s('1899-12-30') + X days.", example.Quoted(), function)
	}
	return " For seconds since 1970, write timestamp('1970-01-01') + X seconds. For 20240131, write date(X, '%Y%m%d')."
}

func isSerialNumber(v value.Value) bool {
	number, ok := v.Rat()
	if !ok || v.Kind.IsTime() {
		return false
	}
	days, _ := number.Float64()
	return firstSerialNumber <= days && days <= lastSerialNumber
}

// AdviceOnEmptyColumn ends a message about a term of the wrong type, if the cause may be that a file's column has no
// value to take a type from, and so holds integers. Otherwise it is empty.
func (q *Query) AdviceOnEmptyColumn(t *Term) string {
	if !q.Dialect.ReadsFiles() {
		return ""
	}
	for _, v := range VariablesIn(t) {
		for _, o := range v.Origins {
			if o.Domain().Kind != value.Int {
				continue
			}
			if _, hasValues := q.data.First(q, o, ""); !hasValues {
				return fmt.Sprintf(" There are no values in %s to take a type from. Check that the table has its rows, "+
					"or for a CSV file give the type: gg.csv(path, types={%q: 'date'}).", o, o.Name())
			}
		}
	}
	return ""
}

// Package convention holds what the two halves of a database's support agree on: package dialect, which writes the SQL, and
// the driver under core/source, which runs it. They have only the text of a statement in common, so that text also carries
// GraphGen's own errors, and the kinds in which columns are to arrive.
package convention

// Raised starts the message of an error that GraphGen's own SQL raises, where a value does not fit the query. A driver
// shows the rest of that message without its database's wrapping.
const Raised = "GraphGen: "

// RaisedVariable holds that message in MySQL, where an expression can only fail with one of the server's own. The statement
// sets the variable, and then overflows an integer.
const RaisedVariable = "@graphgen_error"

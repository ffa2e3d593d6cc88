package correlate

import "starhash/dissect/internal/model"

// wait describes a request whose answer has not come.
type wait struct {
	// since is the capture time of the request or of the last message after it, and waited how long the silence has lasted.
	since, waited int64
	// node is the last one that was seen to get the request.
	node model.Node
}

// Waiting tells since when, for how long and on whom the transaction waits for an answer, if it does.
func (t *Transaction) Waiting() (since, waited int64, node model.Node, waits bool) {
	if t.wait == nil {
		return 0, 0, node, false
	}
	return t.wait.since, t.wait.waited, t.wait.node, true
}

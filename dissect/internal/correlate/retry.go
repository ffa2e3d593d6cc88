package correlate

import (
	"slices"

	"starhash/dissect/internal/model"
)

// restate puts an invoke in the place of the last operation, which then waits for its answer anew.
// The first try still says where and when it was asked.
func (t *Transaction) restate(k *model.Component) {
	s, index := t.state, int32(len(t.Operations)-1)
	o := &t.Operations[index]
	o.Type, o.Invoke.digest, o.Invoke.Phrase, t.MMI = k.Operation, k.Digest, k.Phrase, k.MMI
	if slices.Contains(s.pending, index) {
		return
	}
	o.Reply, o.Answer, o.Error, o.Latency = half{}, Unknown, nil, t.Start
	s.pending, s.worst, t.AnswerTime = append(s.pending, index), OK, 0
}

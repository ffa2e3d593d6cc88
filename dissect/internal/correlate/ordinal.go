package correlate

// number gives a new transaction its Ordinal. It goes before those of the frame that an earlier release
// would not have seen, so their ordinals are only final when the frame has been processed.
func (c *Correlator) number(t *Transaction) {
	if c.lastFrame != t.Frame {
		c.lastFrame, c.begunInFrame = t.Frame, c.begunInFrame[:0]
	}
	list := append(c.begunInFrame, t)
	at := len(list) - 1
	for ; at > 0 && list[at-1].Interface.Generation > t.Interface.Generation; at-- {
		list[at] = list[at-1]
		list[at].Ordinal++
	}
	list[at], t.Ordinal, c.begunInFrame = t, uint16(at+1), list
}

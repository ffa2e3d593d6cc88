package history

import "starhash/internal/report/stats"

// writeTally leaves out counts below 1, which arise where a flow is taken away that the bound on values had left out.
func writeTally(c *coder, t *stats.Tally) {
	for _, count := range t.Outcomes {
		codeNumber(c, new(max(count, 0)))
	}
	last := 0
	for _, b := range t.Bins() {
		if b.Count > 0 {
			codeNumber(c, &b.Count)
			codeNumber(c, new(b.Number-last))
			last = b.Number
		}
	}
	codeNumber(c, new(0))
}

// addWritten adds a tally that writeTally wrote.
func addWritten(c *coder, sum *stats.Tally) {
	var count, number, step int
	for i := range sum.Outcomes {
		codeNumber(c, &count)
		sum.Outcomes[i] += count
	}
	for codeNumber(c, &count); count != 0; codeNumber(c, &count) {
		codeNumber(c, &step)
		number += step
		sum.AddBin(stats.Bin{Number: number, Count: count})
	}
}

// encodeTallies puts the tally of all flows first, so that a timeline need not read further.
func encodeTallies(t *stats.Tallies) []byte {
	var c coder
	writeTally(&c, &t.All)
	for key, each := range t.ByKey {
		if each.Flows() > 0 {
			c.text(&key.Field, &key.Value)
			writeTally(&c, each)
		}
	}
	return c.bytes
}

func addEncoded(sum *stats.Tallies, encoded []byte) error {
	c := coder{reading: true, bytes: encoded}
	addWritten(&c, &sum.All)
	for len(c.bytes) > 0 && !c.damaged {
		var key stats.Key
		c.text(&key.Field, &key.Value)
		if key.Field == "tx.service" { // as the first version called it
			key.Field = "tx.ussd_code"
		}
		addWritten(&c, sum.Of(key))
	}
	return c.err()
}

// addEncodedAll adds only the tally of all flows.
func addEncodedAll(sum *stats.Tally, encoded []byte) error {
	c := coder{reading: true, bytes: encoded}
	addWritten(&c, sum)
	return c.err()
}

package indexes

import "slices"

// DecoderFaults returns the number of frames on which a decoder has failed since the server started,
// in all captures. It logs the captures where that number has grown.
func (c *Cache) DecoderFaults() int64 {
	c.lock.Lock()
	open := slices.Clone(c.open)
	c.lock.Unlock()
	for _, x := range open {
		c.noteFaults(x, x.Summary().DecoderFaults)
	}
	return c.faults.Load()
}

// noteFaults takes the number of faults that an index has by now.
func (c *Cache) noteFaults(x *Index, faults int) {
	x.lock.Lock()
	defer x.lock.Unlock()
	if faults <= x.faults {
		return
	}
	c.faults.Add(int64(faults - x.faults))
	// A recording may meet the same bug all day, so it is logged again only when its number has doubled.
	if x.faults = faults; faults >= 2*x.faultsLogged {
		x.faultsLogged = faults
		c.log.Error("a decoder failed on some frames; this is a bug in starhash, not in the capture", "capture", x.ID, "frames", faults)
	}
}

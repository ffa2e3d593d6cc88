package dissect

import "time"

// FrameTimes gives the time of each of some frames without decoding it, and that of the capture's first frame.
// A frame that has not been indexed has the zero time.
func (c *Capture) FrameTimes(numbers []int) (times []time.Time, first time.Time) {
	c.lock.RLock()
	defer c.lock.RUnlock()
	times = make([]time.Time, len(numbers))
	for i, number := range numbers {
		if number >= 1 && number <= c.index.FrameCount {
			times[i] = utc(c.frameTime(uint32(number)))
		}
	}
	return times, utc(c.FirstTime)
}

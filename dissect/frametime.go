package dissect

import "time"

// FrameTime gives a frame's time without decoding it, or the zero time if there is no such frame.
func (c *Capture) FrameTime(number int) time.Time {
	c.lock.RLock()
	defer c.lock.RUnlock()
	if number < 1 || number > c.index.FrameCount {
		return time.Time{}
	}
	return utc(c.frameTime(uint32(number)))
}

package explain

import "slices"

// triedAgain tells that a message on Ut is a challenge which the phone took up, and so no failure.
func (leg *Leg) triedAgain(message int) bool {
	return leg.Interface == "ut" && message < len(leg.Messages)-1
}

// lastTry gives the frame whose request counts, for one that was first made in a frame. On Ut, the first try may have no body.
func (leg *Leg) lastTry(first int) int {
	if leg.Interface != "ut" {
		return first
	}
	for _, m := range slices.Backward(leg.Messages) {
		if len(m.Components) > 0 && m.Components[0].Type == "invoke" {
			return m.Frame
		}
	}
	return first
}

// Package verdict words and reads the packet comments by which an exported file says what
// it cannot prove itself. That no answer came, for one, shows only beside other people's traffic.
package verdict

import (
	"fmt"
	"strings"
	"time"
)

// Mark begins each such comment.
const Mark = "starhash verdict: "

// Stated is what the whole capture showed of a transaction. It holds nothing that a mask must hide.
type Stated struct {
	// Flow is the verdict on its flow, and Leg its own outcome.
	Flow, Leg string
	// Waited is how long its request went unanswered, or 0.
	Waited time.Duration
	// Unit tells which message of the packet is meant. It is 0 if the packet holds no other transaction.
	Unit uint16
}

const unitForm = " (part %d of this packet)"

// Comment words it on one line.
func (s Stated) Comment() string {
	text := Mark + s.Flow
	if s.Leg != s.Flow {
		text += ", and on this leg " + s.Leg
	}
	if s.Waited > 0 {
		text += fmt.Sprintf(" after %.1f s", s.Waited.Seconds())
	}
	text += ". That is from the whole capture, and this file may lack the evidence."
	if s.Unit > 0 {
		text += fmt.Sprintf(unitForm, s.Unit)
	}
	return text
}

// Covers tells whether any of a packet's comments, which line ends divide, is about one of its messages.
func Covers(comments string, unit uint16) bool {
	ofUnit := fmt.Sprintf(unitForm, unit)
	for comment := range strings.SplitSeq(comments, "\n") {
		if strings.HasSuffix(comment, ".") || strings.HasSuffix(comment, ofUnit) {
			return true
		}
	}
	return false
}

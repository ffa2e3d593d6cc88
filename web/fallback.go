package web

import "starhash/dissect"

// addFallback adds the messages by which the phone left LTE. They are earlier than the flow's own, and so come at the top.
func (l *Ladder) addFallback(fallback *dissect.Fallback) {
	if fallback == nil {
		return
	}
	ranks := roleRanks()
	for _, step := range fallback.Steps {
		l.Rungs = append(l.Rungs, Rung{
			Frame: step.Frame, time: step.Time, Label: step.Name + " · fallback from LTE", Fallback: true,
			From: l.node(step.From, ranks[step.From.Role]), To: l.node(step.To, ranks[step.To.Role]),
		})
	}
}

package explain

const supersededReason = "A subscriber has one dialogue at a time, so this one was over: the subscriber cancelled it or a timer ran out, and no release was seen."

// superseded tells that a dialogue on SMPP had no closing message, so that only the subscriber's next one ended it.
func (f *Failure) superseded() bool {
	if f.Leg.Interface != "smpp" || f.Leg.Outcome != "unanswered" || f.Silent || len(f.Message.Components) == 0 {
		return false
	}
	last := &f.Message.Components[0]
	closes := last.Name == "processUnstructuredSS-Request" || last.Name == "unstructuredSS-Notify" && f.Leg.Initiator == "network"
	return last.Type == "invoke" || !closes
}

package model

// Loss is a cause of dropped data, in words that follow a count.
type Loss string

// The losses.
const (
	LostIncomplete Loss = "segmented messages that never completed"
	LostOversize   Loss = "segmented messages past the reassembly limits"
	LostStream     Loss = "gaps in TCP streams"
	LostTail       Loss = "message tails whose start was not captured"
	LostState      Loss = "connections forgotten because too many were open"
	LostOpen       Loss = "transactions given up because too many were open"
	LostDamaged    Loss = "frames with malformed bytes"
	LostTruncated  Loss = "packets cut short by the snap length"
)

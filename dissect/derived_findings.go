package dissect

import (
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
)

// Wireshark's numbers for the severities.
const severityNote, severityWarning, severityError = 0x400000, 0x600000, 0x800000

// Findings go by the names of Wireshark's expert information.
var (
	expertField   = field.Group("_ws.expert", "A finding").Derive()
	expertMessage = derivedText("_ws.expert.message", "Text of a finding")
	expertRule    = derivedText("_ws.expert.rule", "Rule of a finding").Named(numbered(ruleNames()))
	expertLevel   = derivedNumber("_ws.expert.severity", "Severity of a finding").
			Named(field.Names{severityNote: "Note", severityWarning: "Warning", severityError: "Error"})

	severities = map[string]int64{"hint": severityNote, "warning": severityWarning, "error": severityError}
)

// numbered makes words the Names of a text field, where they only serve completion.
func numbered(words []string) field.Names {
	names := field.Names{}
	for i, word := range words {
		names[int64(i+1)] = word
	}
	return names
}

var findingDerivation = &derivation{defs: []*field.Def{expertField, expertMessage, expertRule, expertLevel}, ofIndex: deriveFindings}

// deriveFindings gives those of the decoders, of the frame's transactions, and of our own failure on the frame.
func deriveFindings(r *reader) {
	var given []Finding
	add := func(f Finding, unit uint16) {
		if slices.Contains(given, f) {
			return
		}
		given = append(given, f)
		r.emit(field.Item{Def: expertField, Unit: unit})
		r.emit(field.Item{Def: expertMessage, Unit: unit, Raw: []byte(f.Text)})
		r.emit(field.Item{Def: expertRule, Unit: unit, Raw: []byte(f.Rule)})
		r.emit(field.Item{Def: expertLevel, Unit: unit, Number: severities[f.Severity]})
	}
	for i := range r.Faults {
		add(finding(&r.Faults[i].Fault, r.Frame), r.Faults[i].Unit)
	}
	for _, f := range r.panics.findings(r.Frame) {
		add(f, 0)
	}
	r.capture.lock.RLock()
	defer r.capture.lock.RUnlock()
	for _, t := range r.owners(nil, r.Frame) {
		for i := range t.Findings {
			if found := &t.Findings[i]; found.Frame == r.Frame {
				add(finding(&found.Fault, r.Frame), unitIn(t.Sightings, r.Frame))
			}
		}
	}
}

// unitIn gives the unit of a transaction's first message in a frame.
func unitIn(sightings []correlate.Sighting, frame uint32) uint16 {
	if at := slices.IndexFunc(sightings, func(s correlate.Sighting) bool { return s.Frame == frame }); at >= 0 {
		return sightings[at].Unit
	}
	return 0
}

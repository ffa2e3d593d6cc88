package mask

import (
	"slices"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// keepStructure keeps tags, lengths and pointers. Those of unknown elements may be data that was read out of step.
// So several in a row become one, and of a malformed message only the first is kept, to show the fault.
func (w *writer) keepStructure() {
	// Longer than this, a tag and a length are more likely data than structure.
	const longestHeader = 5
	malformed, unknowns := w.isMalformed(), 0
	var run unknownRun
	for i := range w.Tree.Items {
		item := &w.Tree.Items[i]
		header := w.header(item)
		if isUnknown(item) {
			if unknowns++; run.extend(item) || malformed && unknowns > 1 {
				continue
			}
			if run = (unknownRun{}); item.Def.Privacy == field.Unknown && len(header) == 2 {
				run = unknownRun{&w.copyOf(header)[1], item.Place, item.Depth}
			}
		}
		if len(header) <= longestHeader {
			w.keep(header)
		}
	}
}

// unknownRun is an unknown element with a tag and a length of one octet each, and those that it has swallowed.
type unknownRun struct {
	// length points into the copy. It is nil if there is no run.
	length *byte
	model.Place
	depth uint16
}

// extend makes the run swallow an unknown element that follows it directly, if its length can say so.
func (r *unknownRun) extend(next *field.Item) bool {
	const longestShortForm = 127
	if r.length == nil || next.Def.Privacy != field.Unknown || next.Depth != r.depth || next.Source != r.Source ||
		next.Offset != r.Offset+r.Length || int32(*r.length)+next.Length > longestShortForm {
		return false
	}
	*r.length, r.Length = *r.length+byte(next.Length), r.Length+next.Length
	return true
}

// header gives the octets of an item that come before its value.
func (w *writer) header(item *field.Item) []byte {
	if item.Def == field.Structure || item.Def == field.UnknownStructure {
		return item.Raw
	}
	span := w.Tree.Sources[item.Source].Data[item.Offset:][:item.Length]
	if item.Primitive && len(item.Raw) == 0 {
		return span
	}
	if content, found := w.Tree.Locate(item.Raw); found && overlap(content, item.Place) && content.Offset >= item.Offset {
		return span[:content.Offset-item.Offset]
	}
	return nil
}

func isUnknown(item *field.Item) bool {
	return item.Def == field.UnknownStructure || item.Def.Privacy == field.Unknown
}

func (w *writer) isMalformed() bool {
	return slices.ContainsFunc(w.Tree.Faults, field.Fault.IsMalformed)
}

// disguiseUnknown replaces what keepStructure left of the unknown elements of a malformed message. After a
// length that is too short, they are the rest of a secret. Each stays unknown, and one that did not fit still does not.
func (w *writer) disguiseUnknown() {
	if !w.isMalformed() {
		return
	}
	for i := range w.Tree.Items {
		item := &w.Tree.Items[i]
		header := w.header(item)
		if !isUnknown(item) || len(header) == 0 {
			continue
		}
		place, _ := w.Tree.Locate(header)
		misfits := slices.ContainsFunc(w.Tree.Faults, func(f field.Fault) bool {
			return f.IsMalformed() && overlap(f.Place, place)
		})
		switch out := w.copyOf(header); {
		case !slices.ContainsFunc(out, func(octet byte) bool { return octet != 0 }):
		case len(out) == 1:
			out[0] = 0xff // an element of one octet has its top bit set
		case misfits:
			fill(out, 0xff)
			out[0] = 0
		case len(out) == 2:
			out[0] = 0
		}
	}
}

// Package mask makes a copy of a message that is safe to share. It fails
// closed: the copy starts as zeros, and holds only what a field's declaration
// lets through. Lengths stay as they are, so that the copy still decodes.
package mask

import (
	"cmp"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/internal/screen"
)

// Masker masks the messages of one export. The zero value is ready.
type Masker struct {
	// Screens holds those whose wording stays. Any other text of the network is hidden whole.
	Screens    map[screen.Screen]bool
	pseudonyms pseudonyms
}

// Message is one PDU, decoded with the fields of field.ForMask.
type Message struct {
	Tree *field.Tree
	Flow *Flow
	// FromNetwork tells that its transaction shows the network to be the sender.
	FromNetwork bool
}

// Apply gives a masked copy of each of the tree's sources. Flow.Learn must have seen all messages of the flow.
func (m *Masker) Apply(message Message) [][]byte {
	w := writer{Masker: m, Message: message}
	for _, source := range message.Tree.Sources {
		w.copies = append(w.copies, make([]byte, len(source.Data)))
	}
	// A wrong pointer can make two fields claim the same octets. The private one is written last, so it wins.
	w.keepStructure()
	eachValue(message.Tree, w.blankPrintable)
	eachValue(message.Tree, w.keepPublic)
	eachValue(message.Tree, w.replacePrivate)
	w.disguiseUnknown()
	return w.copies
}

// value is an item of the PDU, with what is known of its surroundings.
type value struct {
	*field.Item
	// author is field.DialledText or field.NetworkText, if one of them marks the item.
	author *field.Def
	// suspect tells that the item lies in or after damage, and atFault that a fault names it.
	suspect, atFault bool
}

func eachValue(tree *field.Tree, visit func(value)) {
	var author *field.Def
	for i := range tree.Items {
		item := &tree.Items[i]
		if item.Def == field.DialledText || item.Def == field.NetworkText {
			author = item.Def
			continue
		}
		v := value{Item: item, author: author}
		if author = nil; item.Unit == 0 || !item.Primitive || len(item.Raw) == 0 {
			continue
		}
		for _, fault := range tree.Faults {
			if fault.IsDamage() {
				v.suspect = v.suspect || i >= fault.ItemsBefore || overlap(fault.Place, item.Place)
				v.atFault = v.atFault || fault.Field == item.Def.Name && fault.Place == item.Place
			}
		}
		visit(v)
	}
}

func overlap(a, b model.Place) bool {
	return a.Source == b.Source && a.Offset < b.Offset+b.Length && b.Offset < a.Offset+a.Length
}

// writer fills the copies of one message.
type writer struct {
	*Masker
	Message
	copies [][]byte
}

// copyOf gives the place in the copies that corresponds to original octets.
// Octets that a decoder put together have no such place, and get a scratch buffer.
func (w *writer) copyOf(original []byte) []byte {
	place, found := w.Tree.Locate(original)
	if !found {
		return make([]byte, len(original))
	}
	return w.copies[place.Source][place.Offset:][:place.Length]
}

func (w *writer) keep(original []byte) { copy(w.copyOf(original), original) }

func (w *writer) keepPublic(v value) {
	privacy, fits := v.Def.Privacy, v.Def.HasSize(len(v.Raw))
	switch {
	case v.Def == field.Syntax:
		w.keep(v.Raw)
	case privacy == field.Words:
		keepWords(v.Def, w.copyOf(v.Raw), v.Raw)
	case privacy != field.Public && privacy != field.Structural:
	case fits && (privacy == field.Structural || !v.suspect || v.atFault && len(v.Raw) == 1):
		w.keep(v.Raw)
	case v.atFault && v.Def.Kind == field.KindNumber:
		fill(w.copyOf(v.Raw), 0x7f) // still out of range
	case v.Def.Blank != 0:
		w.copyOf(v.Raw)[len(v.Raw)-1] = v.Def.Blank
	}
}

func (w *writer) replacePrivate(v value) {
	out := w.copyOf(v.Raw)
	switch v.Def.Privacy {
	case field.NoValue, field.Structural, field.Public, field.Words:
	case field.HiddenAfterFirst:
		clear(out)
		out[0] = v.Raw[0]
	case field.Filler:
		fill(out, 0x2b)
	case field.Raised:
		for i, octet := range v.Raw {
			out[i] = octet | 0x7f
		}
	case field.Password:
		fill(out, "*#+-"[w.Flow.variant(nil, v.Raw)%4])
	case field.CodedText:
		w.replaceText(v, out)
	case field.TMSI:
		w.pseudonyms.writeTMSI(out, v.Raw)
	case field.Digits, field.GlobalTitle, field.Address, field.AddressOrIMSI, field.IMSI, field.MobileIdentity:
		w.replaceDigits(v, out)
	case field.HiddenText:
		hideText(out, v.Raw, cmp.Or(v.Def.Blank, hidden))
	case field.Count, field.Token:
		w.replaceToken(v, out)
	case field.NumberText, field.IMSIText:
		w.replaceWrittenDigits(v, out)
	case field.XMLText, field.URIText:
		w.replaceWrittenText(v, out)
	default:
		clear(out)
	}
}

// replaceDigits writes a pseudonym in the form of the original.
func (w *writer) replaceDigits(v value, out []byte) {
	const identityIMSI, international = 1, 0x91
	first, start, count, isIMSI := v.Raw[0], 0, 2*len(v.Raw), v.Def.Privacy == field.IMSI
	fill(out, 0xff)
	switch v.Def.Privacy {
	case field.GlobalTitle:
		if v.Number == 1 {
			count, out[len(out)-1] = count-1, 0x0f
		}
	case field.Address, field.AddressOrIMSI:
		// GSUP has a length in this octet, which never has the top bit.
		out[0], start, isIMSI = first, 2, first >= 0x80 && first&0xf == coding.PlanLandMobile
		if v.suspect && v.Def.Privacy == field.Address && int(first) != len(v.Raw)-1 {
			out[0] = international // it may be two digits that were read out of step
		}
	case field.MobileIdentity:
		out[0], start, isIMSI = first|0xf0, 1, first&7 == identityIMSI
	}
	digits := semiOctets(v.Raw, start, count)
	switch hasLengthOfIMSI := len(digits) == coding.IMSIDigits; v.Def.Privacy {
	case field.Address:
		isIMSI = isIMSI && hasLengthOfIMSI // or else one wrong bit would keep the first digits of a number
	case field.AddressOrIMSI:
		isIMSI = isIMSI || hasLengthOfIMSI
	}
	if isIMSI && !v.suspect {
		digits = w.pseudonyms.imsi(digits)
	} else {
		digits = w.pseudonyms.number(digits)
	}
	for i, digit := range digits {
		at, shift := (start+i)/2, 4*((start+i)%2)
		out[at] = out[at]&^(0xf<<shift) | digit<<shift
	}
}

// semiOctets gives those from start up to end, or up to a filler.
func semiOctets(octets []byte, start, end int) (digits []byte) {
	for i := start; i < end; i++ {
		digit := octets[i/2] >> (4 * (i % 2)) & 0xf
		if digit == 0xf {
			break
		}
		digits = append(digits, digit)
	}
	return digits
}

func fill(b []byte, octet byte) {
	for i := range b {
		b[i] = octet
	}
}

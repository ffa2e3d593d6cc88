package ss7

import (
	"slices"
	"testing"

	"starhash/dissect/internal/reassembly"
	"starhash/internal/synth"
)

var (
	unitDataMessage = synth.UDT(synth.Hex("42 06"), synth.Hex("42 07"), synth.Hex("67 03 49 01 01"))
	sccpMessages    = [][]byte{
		unitDataMessage, synth.XUDT(synth.Hex("42 06"), synth.Hex("42 07"), synth.Hex("abcd"), true, 1), synth.Hex("13 01 0f 0700 0800 0900 0000 024206 024207 0200 abcd"),
		synth.Hex("01 010000 02 02 04 0242fe 0f 01 aa 00"), synth.Hex("02 010000 020000 02 00"), synth.Hex("05 010000 020000"),
		synth.Hex("10 010000 020000 02 0000 00"), synth.Hex("06 020000 00 01 03 000121"),
	}
)

func TestShapesOfSCCP(t *testing.T) {
	t.Parallel()
	for _, message := range sccpMessages {
		if whole, padded := shapeOf(message), shapeOf(slices.Concat(message, synth.Hex("abcd"))); whole != exactSCCP || padded != paddedSCCP {
			t.Errorf("%x has the shape %d, and with a checksum %d", message, whole, padded)
		}
		for length := range len(message) {
			if shape := shapeOf(message[:length]); shape >= paddedSCCP {
				t.Errorf("%x, which is cut short, has the shape %d", message[:length], shape)
			}
		}
	}
}

// An octet of a longer label lies where ITU has the message type, so each is tried with every value.
func TestLabelsAreToldApartWhateverTheirPointCodes(t *testing.T) {
	t.Parallel()
	for _, message := range sccpMessages {
		for want, size := range labelSizes {
			for octet := range 256 * (size - 1) {
				label := slices.Concat(synth.Hex("83"), slices.Repeat([]byte{0x21}, size-1))
				if label[1+octet/256] = byte(octet); variant(want) == japan {
					label[size-1] &= 0x0f // the other bits are spare
				}
				if got, _ := bestLabel(slices.Concat(label, message)); got != variant(want) {
					t.Errorf("%x before %x is taken for variant %d, want %d", label, message, got, want)
				}
			}
		}
	}
}

func TestAnnexAIsToldFromBasicNumbering(t *testing.T) {
	t.Parallel()
	for _, data := range [][]byte{synth.Hex("abcd"), make([]byte, 100)} {
		message := slices.Concat(synth.Hex("83 01 80 00 00"), synth.UDT(synth.Hex("42 06"), synth.Hex("42 07"), data))
		for sequence := range 256 {
			extended := slices.Concat([]byte{0, 0x80, byte(sequence), 0x80, byte(len(message)), 0}, message)
			basic := slices.Concat([]byte{0x80, 0x80, byte(min(len(message), longOrLonger)), 0x83, byte(sequence), 0}, message[3:])
			if !isExtended(extended, 0) || isExtended(basic, 0) {
				t.Errorf("%x and %x are not told apart", extended[:6], basic[:6])
			}
		}
	}
}

func TestM3UAIsFoundInAStream(t *testing.T) {
	t.Parallel()
	message := synth.M3UA(1, 2, unitDataMessage)
	stream := slices.Concat(message, synth.Sigtran(3, 3))
	var f m3uaFramer
	if f.Size(stream) != len(message) || f.Fit(stream) != reassembly.Exact || f.Fit(stream[:len(stream)-1]) != reassembly.Partial {
		t.Error("whole messages are not divided")
	}
	if at := f.Resync(stream[9:]); at != len(message)-9 {
		t.Errorf("the next message is found at %d", at)
	}
	if huge := synth.Hex("01 00 01 01 7fffffff"); f.Fit(huge) != reassembly.Broken || f.Size(huge) != len(huge) {
		t.Error("a hostile length is believed")
	}
}

package derive

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"starhash/dissect/internal/decode/field"
)

const planE164, natureInternational = 1, 4

// twoDigitCountries lists the country codes of E.164 that have two digits. 1 and 7 have one, and all others three.
var twoDigitCountries = strings.Fields("20 27 30 31 32 33 34 36 39 40 41 43 44 45 46 47 48 49 51 52 53 54 55 56 57 58 " +
	"60 61 62 63 64 65 66 81 82 84 86 90 91 92 93 94 95 98")

func leadingNumber(digits string, length int) (int64, bool) {
	if len(digits) < length {
		return 0, false
	}
	n, err := strconv.ParseInt(digits[:length], 10, 64)
	return n, err == nil
}

func countryCode(s source) (int64, bool) {
	if party, isTitle := strings.CutSuffix(s.name, ".digits"); isTitle {
		plan, nature := s.previous(party+".np"), s.previous(party+".nai")
		if plan == nil || nature == nil || plan.Number != planE164 || nature.Number != natureInternational {
			return 0, false
		}
	}
	switch digits := s.text(); {
	case strings.HasPrefix(digits, "1"), strings.HasPrefix(digits, "7"):
		return leadingNumber(digits, 1)
	case len(digits) >= 2 && slices.Contains(twoDigitCountries, digits[:2]):
		return leadingNumber(digits, 2)
	default:
		return leadingNumber(digits, 3)
	}
}

func declareNumbers() {
	part(unsigned("gsm_map.nature_of_number", "Nature of number").Hex(2), 0x70, "gsm_map.address.digits")
	part(unsigned("gsm_map.number_plan", "Numbering plan").Hex(2), 0x0f, "gsm_map.address.digits")
	part(unsigned("gsm_a.dtap.type_of_number", "Type of number").Hex(2), 0x70, "gsm_a.dtap.number_kind")
	part(unsigned("gsm_a.dtap.numbering_plan_id", "Numbering plan").Hex(2), 0x0f, "gsm_a.dtap.number_kind")
	number(unsigned("e164.country_code", "Country code"), countryCode, "e164.msisdn", "sccp.called.digits", "sccp.calling.digits").
		alsoReads("sccp.np", "sccp.nai")
	text("e164.calling_party_number.digits", "Calling party", source.text, "gsm_a.dtap.clg_party_bcd_num")
	text("e164.called_party_number.digits", "Called party", source.text, "gsm_a.dtap.cld_party_bcd_num")
}

// threeDigitNetworks lists the countries in whose IMSIs the network code has three digits.
// Wireshark reads those of the test country, 001, that way too.
var threeDigitNetworks = []int64{1, 302, 310, 311, 312, 313, 314, 315, 316, 334, 338, 342, 344, 346, 348, 354, 356, 358, 360, 365, 366, 376, 405, 708, 722, 732, 750}

const cellIdentifier = "gsm_a.bssmap.cell_identifier"

// network gives the digits of the country code and the network code that an IMSI, a location area or a cell identifier begins with.
func network(s source) string {
	const wholeCGI = 0
	plmn := s.Raw
	switch s.name {
	case "e212.imsi":
		imsi, length := s.text(), 5
		if country, _ := leadingNumber(imsi, 3); slices.Contains(threeDigitNetworks, country) {
			length = 6
		}
		return imsi[:min(length, len(imsi))]
	case cellIdentifier:
		if len(plmn) == 0 || plmn[0]&0xf != wholeCGI {
			return ""
		}
		plmn = plmn[1:]
	}
	if len(plmn) < 3 {
		return ""
	}
	digits := []byte{plmn[0] & 0xf, plmn[0] >> 4, plmn[1] & 0xf, plmn[2] & 0xf, plmn[2] >> 4, plmn[1] >> 4} // TS 24.008 10.5.1.3
	for i := range digits {
		digits[i] += '0'
	}
	return strings.TrimSuffix(string(digits), string('0'+rune(0xf)))
}

// cellPart reads two octets of a cell identifier. offsets gives their place under each discriminator (TS 48.008 3.2.2.17).
func cellPart(offsets map[byte]int) func(source) (int64, bool) {
	return func(s source) (int64, bool) {
		if len(s.Raw) == 0 {
			return 0, false
		}
		at, has := offsets[s.Raw[0]&0xf]
		if !has || at+2 > len(s.Raw) {
			return 0, false
		}
		return int64(binary.BigEndian.Uint16(s.Raw[at:])), true
	}
}

func declareIdentities() {
	withNetwork := []string{"e212.imsi", "gsm_a.lai", cellIdentifier}
	number(unsigned("e212.mcc", "Mobile country code"), func(s source) (int64, bool) { return leadingNumber(network(s), 3) }, withNetwork...)
	number(unsigned("e212.mnc", "Mobile network code"), func(s source) (int64, bool) {
		digits := network(s)
		return leadingNumber(digits[min(3, len(digits)):], max(len(digits)-3, 2))
	}, withNetwork...)
	text("e212.assoc.imsi", "IMSI", source.text, "e212.imsi")
	hex := func(name, label string) *field.Def { return unsigned(name, label).Hex(4) }
	number(hex("gsm_a.bssmap.cell_lac", "Location area code"), cellPart(map[byte]int{0: 4, 1: 1}), cellIdentifier)
	number(hex("gsm_a.bssmap.cell_ci", "Cell identity"), cellPart(map[byte]int{0: 6, 1: 3, 2: 1}), cellIdentifier)
}

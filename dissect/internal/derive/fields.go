package derive

import (
	"maps"
	"math/bits"
	"slices"
	"strings"

	"starhash/dissect/internal/decode/field"
)

func unsigned(name, label string) *field.Def { return field.Uint(name, label, field.NoValue) }

// choice declares the alternative that an ASN.1 CHOICE took. Wireshark gives it by number.
func choice(name, label string, alternatives map[string]int64) {
	names := field.Names{}
	for source, n := range alternatives {
		names[n] = source[strings.LastIndex(source, ".")+1:]
	}
	number(unsigned(name, label).Named(names), func(s source) (int64, bool) { return alternatives[s.name], true },
		slices.Collect(maps.Keys(alternatives))...)
}

// part declares some bits of a field's first octet.
func part(def *field.Def, mask byte, sources ...string) {
	number(def, func(s source) (int64, bool) {
		if len(s.Raw) == 0 {
			return 0, false
		}
		return int64(s.Raw[0] & mask >> bits.TrailingZeros8(mask)), true
	}, sources...)
}

// fragments declares the frames that a protocol's reassembled messages came from.
func fragments(name string, protocols ...string) {
	number(unsigned(name, "Frame of a fragment"), func(s source) (int64, bool) {
		return s.Number, slices.Contains(protocols, strings.TrimPrefix(s.tree.Sources[s.Source].Name, "Reassembled "))
	}, "reassembled.frame")
}

var componentKinds = map[string]int64{
	"gsm_old.invoke": 1, "gsm_old.returnResultLast": 2, "gsm_old.returnError": 3, "gsm_old.reject": 4, "gsm_old.returnResultNotLast": 7,
}

func init() {
	declareComponents()
	declareTCAP()
	declareSCCP()
	declareNumbers()
	declareIdentities()
	number(unsigned("lapdm.control.ftype", "Frame type").Hex(2).Named(field.Names{0: "I", 1: "S", 3: "U"}), func(s source) (int64, bool) {
		if s.Number&1 == 0 {
			return 0, true
		}
		return s.Number & 3, true
	}, "lapdm.control_field")
	fragments("ip.fragment", "IP")
	fragments("sctp.fragment", "SCTP")
	fragments("tcp.segment", "IPA", "M3UA")
	fragments("sccp.msg.fragment", "SCCP")
	fragments("lapdm.fragment", "LAPDm")
}

func declareComponents() {
	local := func(source) (int64, bool) { return 0, true }
	number(unsigned("gsm_old.opCode", "Form of the operation code; its value is gsm_map.operation").Named(field.Names{0: "localValue"}), local, "gsm_map.operation")
	number(unsigned("gsm_old.errorCode", "Form of the error code; its value is gsm_map.error").Named(field.Names{0: "localValue"}), local, "gsm_map.error")
	choice("gsm_map.old.Component", "Kind of component", componentKinds)
	choice("gsm_old.problem", "Kind of problem", map[string]int64{
		"gsm_old.generalProblem": 0, "gsm_old.invokeProblem": 1, "gsm_old.returnResultProblem": 2, "gsm_old.returnErrorProblem": 3,
	})
	part(unsigned("gsm_map.cbs.coding_grp", "Coding group"), 0xf0, "gsm_map.ss.ussd_DataCodingScheme", "gsm_ss.ussd_DataCodingScheme", "gsm_ss.dataCodingScheme")
}

func declareTCAP() {
	const providerAbort, userAbort = 10, 11
	choice("tcap.result_source_diagnostic", "Source of the diagnostic", map[string]int64{"tcap.dialogue_service_user": 1, "tcap.dialogue_service_provider": 2})
	number(unsigned("tcap.reason", "Kind of abort").Named(field.Names{providerAbort: "p-abortCause", userAbort: "u-abortCause"}), func(s source) (int64, bool) {
		if s.name == "tcap.p_abortCause" {
			return providerAbort, true
		}
		return userAbort, s.previous("tcap.abort") != nil
	}, "tcap.p_abortCause", "tcap.dialoguePortion").alsoReads("tcap.abort")
	number(unsigned("tcap.components", "Number of components"), func(s source) (count int64, ok bool) {
		for _, item := range s.tree.Items[s.at:] {
			if item.Unit == s.Unit && componentKinds[item.Def.Name] != 0 {
				count++
			}
		}
		return count, count > 0
	}, "tcap").alsoReads(slices.Collect(maps.Keys(componentKinds))...)
}

func declareSCCP() {
	number(unsigned("sccp.handling", "Message handling").Hex(2).Named(field.Names{0: "no special options", 8: "return message on error"}), func(s source) (int64, bool) {
		return int64(s.Raw[0] >> 4), s.Number <= 1 // only the connectionless classes have it
	}, "sccp.class")
	number(unsigned("sccp.segmentation.slr", "Segmentation reference").Hex(6), func(s source) (int64, bool) {
		return int64(s.Raw[0]) | int64(s.Raw[1])<<8 | int64(s.Raw[2])<<16, true
	}, "sccp.segmentation.reference")
	for end, party := range map[string]string{"source": "calling", "destination": "called"} {
		inSUA := func(s source) (int64, bool) { return s.Number, s.previous("sua") != nil }
		number(unsigned("sua."+end+".ssn", "Subsystem"), inSUA, "sccp."+party+".ssn").alsoReads("sua")
		number(unsigned("sua."+end+".point_code", "Point code"), inSUA, "sccp."+party+".pc").alsoReads("sua")
		text("sua."+end+".global_title_digits", "Global title", func(s source) string {
			if s.previous("sua") == nil {
				return ""
			}
			return s.text()
		}, "sccp."+party+".digits").alsoReads("sua")
	}
}

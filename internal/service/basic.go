package service

import (
	"fmt"
	"strconv"
)

// Basic is a teleservice code, or a bearer service code plus Bearer.
type Basic uint16

// Bearer marks a bearer service code.
const Bearer Basic = 0x100

// The elementary basic service groups (GSM 02.04) that services are kept for.
const (
	Speech           Basic = 0x10
	ShortMessage     Basic = 0x20
	Facsimile        Basic = 0x60
	VoiceGroup       Basic = 0x90
	CircuitAsync           = Bearer | 0x50
	CircuitSync            = Bearer | 0x58
	PadAccess              = Bearer | 0x20
	PacketAccess           = Bearer | 0x28
	operatorSpecific Basic = 0xd0
)

type basicService struct {
	name, words string
	// keys is the code of TS 22.030 annex C. Packet and PAD access have those of GSM 02.30, from before they were withdrawn.
	keys   int
	groups []Basic
}

var (
	speech       = []Basic{Speech}
	shortMessage = []Basic{ShortMessage}
	facsimile    = []Basic{Facsimile}
	voiceGroup   = []Basic{VoiceGroup}
	circuitAsync = []Basic{CircuitAsync}
	circuitSync  = []Basic{CircuitSync}
	padAccess    = []Basic{PadAccess}
	packetAccess = []Basic{PacketAccess}
)

var basicServices = map[Basic]basicService{
	0x00: {"allTeleservices", "all teleservices", 10, []Basic{Speech, ShortMessage, Facsimile, VoiceGroup}},
	0x10: {"allSpeechTransmissionServices", "speech", 11, speech},
	0x11: {"telephony", "telephony", 11, speech},
	0x12: {"emergencyCalls", "emergency calls", 11, speech},
	0x20: {"allShortMessageServices", "short messages", 16, shortMessage},
	0x21: {"shortMessageMT-PP", "incoming short messages", 16, shortMessage},
	0x22: {"shortMessageMO-PP", "outgoing short messages", 16, shortMessage},
	0x60: {"allFacsimileTransmissionServices", "fax", 13, facsimile},
	0x61: {"facsimileGroup3AndAlterSpeech", "alternate speech and fax", 13, facsimile},
	0x62: {"automaticFacsimileGroup3", "automatic group 3 fax", 13, facsimile},
	0x63: {"facsimileGroup4", "group 4 fax", 13, facsimile},
	0x70: {"allDataTeleservices", "all data teleservices", 12, []Basic{ShortMessage, Facsimile}},
	0x80: {"allTeleservices-ExeptSMS", "all teleservices but short messages", 19, []Basic{Speech, Facsimile}},
	0x90: {"allVoiceGroupCallServices", "voice group services", 0, voiceGroup},
	0x91: {"voiceGroupCall", "voice group calls", 17, voiceGroup},
	0x92: {"voiceBroadcastCall", "voice broadcast calls", 18, voiceGroup},

	Bearer:        {"allBearerServices", "all bearer services", 20, []Basic{CircuitAsync, CircuitSync, PadAccess, PacketAccess}},
	Bearer | 0x10: {"allDataCDA-Services", "asynchronous circuit data at any rate", 25, circuitAsync},
	Bearer | 0x11: {"dataCDA-300bps", "asynchronous data at 300 bit/s", 25, circuitAsync},
	Bearer | 0x12: {"dataCDA-1200bps", "asynchronous data at 1200 bit/s", 25, circuitAsync},
	Bearer | 0x13: {"dataCDA-1200-75bps", "asynchronous data at 1200/75 bit/s", 25, circuitAsync},
	Bearer | 0x14: {"dataCDA-2400bps", "asynchronous data at 2400 bit/s", 25, circuitAsync},
	Bearer | 0x15: {"dataCDA-4800bps", "asynchronous data at 4800 bit/s", 25, circuitAsync},
	Bearer | 0x16: {"dataCDA-9600bps", "asynchronous data at 9600 bit/s", 25, circuitAsync},
	Bearer | 0x17: {"general-dataCDA", "general asynchronous data", 25, circuitAsync},
	Bearer | 0x18: {"allDataCDS-Services", "synchronous circuit data at any rate", 24, circuitSync},
	Bearer | 0x1a: {"dataCDS-1200bps", "synchronous data at 1200 bit/s", 24, circuitSync},
	Bearer | 0x1c: {"dataCDS-2400bps", "synchronous data at 2400 bit/s", 24, circuitSync},
	Bearer | 0x1d: {"dataCDS-4800bps", "synchronous data at 4800 bit/s", 24, circuitSync},
	Bearer | 0x1e: {"dataCDS-9600bps", "synchronous data at 9600 bit/s", 24, circuitSync},
	Bearer | 0x1f: {"general-dataCDS", "general synchronous data", 24, circuitSync},
	Bearer | 0x20: {"allPadAccessCA-Services", "PAD access", 27, padAccess},
	Bearer | 0x21: {"padAccessCA-300bps", "PAD access at 300 bit/s", 27, padAccess},
	Bearer | 0x22: {"padAccessCA-1200bps", "PAD access at 1200 bit/s", 27, padAccess},
	Bearer | 0x23: {"padAccessCA-1200-75bps", "PAD access at 1200/75 bit/s", 27, padAccess},
	Bearer | 0x24: {"padAccessCA-2400bps", "PAD access at 2400 bit/s", 27, padAccess},
	Bearer | 0x25: {"padAccessCA-4800bps", "PAD access at 4800 bit/s", 27, padAccess},
	Bearer | 0x26: {"padAccessCA-9600bps", "PAD access at 9600 bit/s", 27, padAccess},
	Bearer | 0x27: {"general-padAccessCA", "general PAD access", 27, padAccess},
	Bearer | 0x28: {"allDataPDS-Services", "packet access", 26, packetAccess},
	Bearer | 0x2c: {"dataPDS-2400bps", "packet access at 2400 bit/s", 26, packetAccess},
	Bearer | 0x2d: {"dataPDS-4800bps", "packet access at 4800 bit/s", 26, packetAccess},
	Bearer | 0x2e: {"dataPDS-9600bps", "packet access at 9600 bit/s", 26, packetAccess},
	Bearer | 0x2f: {"general-dataPDS", "general packet access", 26, packetAccess},
	Bearer | 0x30: {"allAlternateSpeech-DataCDA", "alternate speech and asynchronous data", 25, circuitAsync},
	Bearer | 0x38: {"allAlternateSpeech-DataCDS", "alternate speech and synchronous data", 24, circuitSync},
	Bearer | 0x40: {"allSpeechFollowedByDataCDA", "speech followed by asynchronous data", 25, circuitAsync},
	Bearer | 0x48: {"allSpeechFollowedByDataCDS", "speech followed by synchronous data", 24, circuitSync},
	Bearer | 0x50: {"allDataCircuitAsynchronous", "asynchronous data", 25, circuitAsync},
	Bearer | 0x58: {"allDataCircuitSynchronous", "synchronous data", 24, circuitSync},
	Bearer | 0x60: {"allAsynchronousServices", "all asynchronous services", 21, []Basic{CircuitAsync, PadAccess}},
	Bearer | 0x68: {"allSynchronousServices", "all synchronous services", 22, []Basic{CircuitSync, PacketAccess}},
}

func (b Basic) describe() basicService {
	if known, ok := basicServices[b]; ok {
		return known
	}
	kind, short, firstKeys := "teleservice", "TS", 50
	if b&Bearer != 0 {
		kind, short, firstKeys = "bearer service", "BS", 70
	}
	switch number := int(b & 0xf); {
	case b&0xf0 != operatorSpecific:
		return basicService{fmt.Sprintf("0x%02x", uint8(b)), fmt.Sprintf("unknown %s %d", kind, uint8(b)), 0, []Basic{b}}
	case number == 0:
		return basicService{"allPLMN-specific" + short, "all operator-specific " + kind + "s", firstKeys, []Basic{b}}
	default:
		return basicService{fmt.Sprintf("plmn-specific%s-%X", short, number), fmt.Sprintf("operator-specific %s %d", kind, number), firstKeys + number, []Basic{b}}
	}
}

// Name gives the ASN.1 identifier.
func (b Basic) Name() string { return b.describe().name }

// Words gives what people call it.
func (b Basic) Words() string { return b.describe().words }

// Keys gives the code that is dialled for it, if there is one.
func (b Basic) Keys() string {
	if keys := b.describe().keys; keys != 0 {
		return strconv.Itoa(keys)
	}
	return ""
}

// Groups gives the elementary groups that a request for the code concerns (GSM 03.11 2.2, 2.3).
func (b Basic) Groups() []Basic { return b.describe().groups }

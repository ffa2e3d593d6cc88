// Package dissect reads supplementary services from packet captures: USSD,
// forwarding, barring and the call-related services, on the [Interfaces] of 2G,
// 3G, VoLTE and the core network. It pairs each invoke with its answer, joins the
// legs of one action into a flow, and reports what breaks the specifications.
//
// [ScanTransactions] and [ScanFrames] stream a capture once, in bounded memory.
// A [Capture] keeps an index, for random access, filtering and export, and may
// be read while it grows. [Decode] reads a single message.
//
// Captures may be pcap, pcapng or snoop. Nothing here transmits or decrypts.
package dissect

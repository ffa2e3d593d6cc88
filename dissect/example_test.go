package dissect_test

import (
	"context"
	"encoding/hex"
	"fmt"
	"log"
	"os"

	"starhash/dissect"
)

func ExampleScanTransactions() {
	file, err := os.Open("../captures/network.pcap")
	if err != nil {
		log.Fatal(err)
	}
	filter, err := dissect.ParseFilter(`tx.interface == "um" && tx.mmi == "*#100#"`)
	if err != nil {
		log.Fatal(err)
	}
	_, err = dissect.ScanTransactions(context.Background(), file, dissect.Query{Filter: filter}, func(t *dissect.Transaction) error {
		fmt.Println(t.IMSI, t.Operations[0].AnswerText)
		return nil
	})
	fmt.Println(err, file.Close())
	// Output:
	// 001010000000101 Your extension is 4915550101
	// 001010000000102 Your extension is 4915550102
	// <nil> <nil>
}

func ExampleLoad() {
	file, err := os.Open("../captures/network.pcap")
	if err != nil {
		log.Fatal(err)
	}
	capture, release, err := dissect.Load(context.Background(), file, dissect.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, position := range capture.Transaction("1668").Legs {
		leg := capture.TransactionAt(position)
		fmt.Println(leg.Interface, leg.To.Role, leg.Operations[0].Error, leg.Findings[0].Rule)
	}
	fmt.Println(release(), file.Close())
	// Output:
	// um BTS facilityNotSupported unexpected-error
	// abis BSC facilityNotSupported unexpected-error
	// a MSC facilityNotSupported unexpected-error
	// gsup HLR facilityNotSupported unexpected-error
	// <nil> <nil>
}

func ExampleDecode() {
	message, _ := hex.DecodeString("0b7b1c0da10b02010502010e3003040121")
	decoded, err := dissect.Decode(message, "")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(decoded.Layer, decoded.Components[0].Name, decoded.Components[0].MMI)
	// Output: l3 interrogateSS *#21#
}

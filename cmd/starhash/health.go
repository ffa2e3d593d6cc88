package main

import (
	"crypto/tls"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/spf13/cobra"
)

func healthCommand() *cobra.Command {
	var listen, certificate string
	command := &cobra.Command{
		Use:     "health",
		Short:   "Exit 0 if the local server answers; for containers, which have no curl",
		Example: "  starhash health --listen 127.0.0.1:8080",
		Args:    cobra.NoArgs,
	}
	command.Flags().StringVar(&listen, "listen", defaultListen, "the server's --listen")
	command.Flags().StringVar(&certificate, "tls-cert", "", "the server's --tls-cert, if it has one")
	command.RunE = func(command *cobra.Command, _ []string) error {
		host, port, err := "", "", applyEnvironment(command)
		if err == nil {
			host, port, err = net.SplitHostPort(listen)
		}
		if err != nil {
			return usageError{err}
		}
		if host == "" || net.ParseIP(host).IsUnspecified() {
			host = "127.0.0.1"
		}
		scheme := "http://"
		if certificate != "" {
			scheme = "https://"
		}
		// The certificate cannot be verified, because it names the public host. Nothing secret is sent.
		transport := &http.Transport{DisableKeepAlives: true, TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}
		response, err := (&http.Client{Timeout: 3 * time.Second, Transport: transport}).Get(scheme + net.JoinHostPort(host, port) + "/healthz")
		if err != nil {
			return err
		}
		defer response.Body.Close()
		if response.StatusCode != http.StatusOK {
			return fmt.Errorf("the server answers %s", response.Status)
		}
		return nil
	}
	return command
}

package mqttlink

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"strings"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/bdinode/bdinode/config"
)

var defaultPorts = map[string]string{
	"tcp": "1883", "mqtt": "1883", "ssl": "8883", "tls": "8883", "mqtts": "8883", "ws": "80", "wss": "443",
}

func clientOptions(settings *config.MQTTSettings) (*paho.ClientOptions, error) {
	broker, err := brokerURL(settings.Broker)
	if err != nil {
		return nil, err
	}
	secure, err := tlsConfig(settings)
	if err != nil {
		return nil, err
	}
	options := paho.NewClientOptions().SetTLSConfig(secure).SetUsername(settings.User)
	options.Servers = []*url.URL{broker}
	if settings.PasswordFile != "" {
		password, err := os.ReadFile(settings.PasswordFile)
		if err != nil {
			return nil, fmt.Errorf("mqtt-password-file: %w", err)
		}
		options.SetPassword(strings.TrimRight(strings.TrimPrefix(string(password), "\ufeff"), "\r\n"))
	}
	return options, nil
}

func brokerURL(text string) (*url.URL, error) {
	if !strings.Contains(text, "://") {
		text = "tcp://" + text
	}
	broker, err := url.Parse(text)
	if err != nil || broker.Hostname() == "" || defaultPorts[broker.Scheme] == "" {
		// The text is not quoted, as it may hold a password.
		return nil, errors.New("mqtt-broker: write a URL such as tcp://localhost:1883, with tcp, ssl, ws or wss")
	}
	if broker.Port() == "" {
		broker.Host = net.JoinHostPort(broker.Hostname(), defaultPorts[broker.Scheme])
	}
	return broker, nil
}

func tlsConfig(settings *config.MQTTSettings) (*tls.Config, error) {
	secure := &tls.Config{MinVersion: tls.VersionTLS12}
	if settings.CAFile != "" {
		authorities, err := os.ReadFile(settings.CAFile)
		if err != nil {
			return nil, fmt.Errorf("mqtt-ca: %w", err)
		}
		secure.RootCAs = x509.NewCertPool()
		if !secure.RootCAs.AppendCertsFromPEM(authorities) {
			return nil, fmt.Errorf("mqtt-ca: %s holds no PEM certificate", settings.CAFile)
		}
	}
	if settings.CertFile != "" || settings.KeyFile != "" {
		certificate, err := tls.LoadX509KeyPair(settings.CertFile, settings.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("mqtt-cert and mqtt-key: %w", err)
		}
		secure.Certificates = []tls.Certificate{certificate}
	}
	return secure, nil
}

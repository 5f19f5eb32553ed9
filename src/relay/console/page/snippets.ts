/** What to paste into each tool, by the tool's name. */
export function snippetsFor(address: string, token: string, topic = 'alerts'): Record<string, string> {
  const { host, protocol } = new URL(address);
  const secure = protocol === 'https:';
  const lines = (...text: string[]): string => text.join('\n');
  return {
    curl: `curl -H "Authorization: Bearer ${token}" -H "Title: Hello" -d "It works" ${address}/${topic}`,
    Apprise: `apprise -t Hello -b "It works" "${secure ? 'ntfys' : 'ntfy'}://kaipush:${token}@${host}/${topic}?mode=private"`,
    Alertmanager: lines(
      'receivers:',
      '  - name: kaipush',
      '    webhook_configs:',
      `      - url: ${address}/${topic}?template=alertmanager`,
      '        http_config:',
      '          authorization:',
      `            credentials: ${token}`,
    ),
    Grafana: lines(
      'Contact point: Webhook',
      `URL: ${address}/${topic}?template=grafana`,
      'Authorization header scheme: Bearer',
      `Authorization header credentials: ${token}`,
    ),
    'Uptime Kuma': lines(
      'Notification type: ntfy',
      `Topic: ${topic}`,
      `Server URL: ${address}`,
      'Authentication method: Access Token',
      `Access token: ${token}`,
    ),
    'Home Assistant': lines(
      'Integration: ntfy',
      `Service URL: ${address}`,
      'Username: kaipush',
      `Password: ${token}`,
      `Topic: ${topic}`,
    ),
    shoutrrr: `gotify://${host}/${token}?priority=5${secure ? '' : '&disabletls=yes'}`,
    Gotify: lines(`Server URL: ${address}`, `Application token: ${token}`),
    'Slack or Mattermost': `${address}/hooks/${token}`,
  };
}

// Alertmanager's webhook, and Grafana's, which is the same with a title and a message added.
import { createHash } from 'node:crypto';
import { isFields, readLink, type Fields } from '../../../message/fields';
import { at, objectsOf, textOf } from '../input/json';

export interface AlertGroup {
  /** As ntfy's JSON form names them. */
  fields: Fields;
  resolved: boolean;
}

export function isAlertGroup(json: Fields): boolean {
  return Array.isArray(json.alerts) && typeof json.groupKey === 'string';
}

function describe(alert: Fields, groupStatus: unknown): string {
  const label = (name: string): string => textOf(at(alert.labels, name));
  const note = (name: string): string => textOf(at(alert.annotations, name));
  const headline = note('summary') || label('alertname');
  const details = [label('instance'), label('severity')].filter(Boolean).join(', ');
  const prefix = alert.status === 'resolved' && groupStatus !== 'resolved' ? 'Resolved: ' : '';
  const lines = [prefix + headline, note('description') || note('message'), details];
  return lines.filter(Boolean).join('\n');
}

function nameOf(group: Fields, alerts: Fields[]): string {
  const names = new Set(alerts.map((alert) => textOf(at(alert.labels, 'alertname'))).filter(Boolean));
  const labels = isFields(group.groupLabels) ? Object.values(group.groupLabels).map(textOf) : [];
  return [...names].join(', ') || labels.join(' ') || 'Alert';
}

export function readAlertGroup(group: Fields): AlertGroup {
  const alerts = objectsOf(group.alerts);
  const resolved = group.status === 'resolved' || group.state === 'ok';
  const firing = alerts.filter((alert) => alert.status !== 'resolved').length;
  const count = firing > 1 ? ` (${firing})` : '';
  const title =
    textOf(group.title) || `${resolved ? 'Resolved' : 'Firing'}: ${nameOf(group, alerts)}${count}`;
  const paragraphs = alerts.map((alert) => describe(alert, group.status));
  if (Number(textOf(group.truncatedAlerts))) paragraphs.push(`and ${textOf(group.truncatedAlerts)} more`);
  // One tag for the life of a group, so that "resolved" replaces "firing".
  const key = textOf(group.groupKey ?? group.ruleId);
  const fields = {
    title: `${resolved ? '✅' : '🚨'} ${title}`,
    message: textOf(group.message) || paragraphs.join('\n\n'),
    click: [alerts[0]?.generatorURL, group.ruleUrl, group.externalURL].find(readLink),
    sequence_id: key && createHash('sha256').update(key).digest('hex').slice(0, 16),
  };
  return { fields, resolved };
}

import { reportCsv } from './csv.js';
import { reportJunit } from './junit.js';
import type { Report } from './model.js';
import { reportPage } from './page.js';

export const REPORT_FORMATS = {
  html: { extension: 'html', mediaType: 'text/html', render: reportPage },
  json: {
    extension: 'json',
    mediaType: 'application/json',
    render: (report: Report): string => `${JSON.stringify(report, undefined, 2)}\n`,
  },
  csv: { extension: 'csv', mediaType: 'text/csv', render: reportCsv },
  junit: { extension: 'xml', mediaType: 'application/xml', render: reportJunit },
};

export type ReportFormat = keyof typeof REPORT_FORMATS;

export function formatOfFile(file: string): ReportFormat | undefined {
  const name = file.toLowerCase().replace(/\.htm$/, '.html');
  const formats = Object.keys(REPORT_FORMATS) as ReportFormat[];
  return formats.find((format) => name.endsWith(`.${REPORT_FORMATS[format].extension}`));
}

export const PUSH_PREFS = {
  'dom.push.connection.enabled': true,
  'dom.push.testing.allowInsecureServerURL': true,
  'dom.push.retryBaseInterval': 100,
  // Installed KaiOS apps have no quota on pushes that show nothing.
  'dom.push.maxQuotaPerSubscription': 1_000_000,
  'permissions.default.desktop-notification': 1,
  'alerts.useSystemBackend': true,
  'dom.webnotifications.requireinteraction.enabled': true,
  'dom.serviceWorkers.update_delay': 0,
  'focusmanager.testmode': false,
  // A hidden app's timers and frames would otherwise cost a second each.
  'layout.throttled_frame_rate': 60,
  'dom.min_background_timeout_value_without_budget_throttling': 4,
  'dom.timeout.enable_budget_timer_throttling': false,
  // Each key press waits for a frame.
  'layout.frame_rate': 240,
  // KaiOS draws its scroll bars over the page.
  'ui.useOverlayScrollbars': 1,
};

/** Starting processes and keeping a browser's own interface current cost more than the apps under test. */
export const LEAN_PREFS = {
  'fission.webContentIsolationStrategy': 0,
  'dom.ipc.processCount': 1,
  'dom.ipc.keepProcessesAlive.web': 1,
  'dom.ipc.processPrelaunch.enabled': false,
  'dom.ipc.processPriorityManager.enabled': false,
  'extensions.webextensions.remote': false,
  'browser.newtab.preload': false,
  'browser.newtabpage.enabled': false,
  'browser.tabs.remote.separatePrivilegedContentProcess': false,
  'browser.pagethumbnails.capturing_disabled': true,
  'browser.chrome.site_icons': false,
  'browser.sessionhistory.max_total_viewers': 0,
  'browser.sessionhistory.max_entries': 2,
  'browser.sessionstore.max_tabs_undo': 0,
  'browser.sessionstore.interval': 3_600_000,
  'browser.translations.enable': false,
  'browser.ml.enable': false,
  'browser.cache.disk.enable': false,
  'reader.parse-on-load.enabled': false,
  'places.history.enabled': false,
  'accessibility.force_disabled': 1,
  'extensions.webcompat.enable_interventions': false,
  'extensions.webcompat.enable_shims': false,
  'javascript.options.asyncstack': false,
  'javascript.options.mem.gc_allocation_threshold_mb': 200,
  'javascript.options.mem.gc_compacting': false,
  'javascript.options.mem.gc_incremental': false,
  'dom.cycle_collector.incremental': false,
  'toolkit.storage.synchronous': 0,
};

/** Sends whatever is not for loopback to the refusing proxy, and stops Firefox's own calls home. */
export const loopbackPrefs = (proxyPort: number) => ({
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': proxyPort,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': proxyPort,
  'network.proxy.failover_direct': false,
  'network.proxy.allow_bypass': false,
  'network.trr.mode': 5,
  'network.dns.disablePrefetch': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'datareporting.healthreport.uploadEnabled': false,
  'toolkit.telemetry.enabled': false,
  'app.update.enabled': false,
  'extensions.update.enabled': false,
});

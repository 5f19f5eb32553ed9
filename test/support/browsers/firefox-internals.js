// Runs in Firefox's own window, with system privileges. Firefox.internal() calls the functions at the end.
/* global Cc, Ci, ChromeUtils, Components, gBrowser, Services, WebExtensionPolicy */

/** The notifications on show, by Firefox's name for each, which a repeated tag shares. */
const listed = new Map();

function notify({ alert, listener }, topic, subject = null) {
  listener?.observe(subject, topic, alert.cookie);
}

function remove(name) {
  const entry = listed.get(name);
  if (listed.delete(name)) notify(entry, 'alertfinished');
}

// The profile script puts its id for a notification in `lang`.
function entryFor(id) {
  const entry = [...listed.values()].find(({ alert }) => alert.lang === id);
  if (!entry) throw new Error('That notification is no longer listed.');
  return entry;
}

const alertsService = {
  QueryInterface: ChromeUtils.generateQI(['nsIAlertsService']),
  showAlert(alert, listener) {
    listed.delete(alert.name);
    listed.set(alert.name, { alert, listener });
    notify({ alert, listener }, 'alertshow');
  },
  closeAlert: remove,
  getHistory: () => [...listed.keys()],
  isFullscreen: () => false,
  teardown() {},
  pbmTeardown() {},
};

Components.manager
  .QueryInterface(Ci.nsIComponentRegistrar)
  .registerFactory(Services.uuid.generateUUID(), 'Test alerts', '@mozilla.org/system-alerts-service;1', {
    createInstance: (id) => alertsService.QueryInterface(id),
  });

const principalOf = (origin) => Services.scriptSecurityManager.createContentPrincipalFromOrigin(origin);

function workerOf(origin) {
  const workers = Cc['@mozilla.org/serviceworkers/manager;1'].getService(Ci.nsIServiceWorkerManager);
  return workers.getRegistrationByPrincipal(principalOf(origin), `${origin}/`).activeWorker;
}

window.rig = {
  setPrefs(prefs) {
    const setters = { boolean: 'setBoolPref', number: 'setIntPref', string: 'setStringPref' };
    for (const [name, value] of Object.entries(prefs)) Services.prefs[setters[typeof value]](name, value);
  },

  /** Firefox's built-in add-ons look at every request, and no preference turns them off. */
  async stopAddOns() {
    for (const { extension } of WebExtensionPolicy.getActiveExtensions()) await extension.shutdown();
  },

  /** Removes what a test file may have left running. */
  reset() {
    gBrowser.removeAllTabsBut(gBrowser.tabs[0], { animate: false, skipWarnAboutClosingTabs: true });
    listed.clear();
    // Until the next file, there is no proxy and no push service to talk to.
    Services.io.offline = true;
    Services.prefs.setStringPref('dom.push.serverURL', '');
  },

  listNotifications: () => [...listed.values()].map(({ alert }) => alert.lang),

  clickNotification(id, action) {
    const entry = entryFor(id);
    const subject = entry.alert.actions.find((offered) => offered.action === action);
    notify(entry, 'alertclickcallback', subject);
  },

  clearNotification: (id) => remove(entryFor(id).alert.name),

  setPermission(origin, granted) {
    const { ALLOW_ACTION, DENY_ACTION } = Services.perms;
    const action = granted ? ALLOW_ACTION : DENY_ACTION;
    Services.perms.addFromPrincipal(principalOf(origin), 'desktop-notification', action);
  },

  setOffline(offline) {
    Services.io.offline = offline;
  },

  stopWorker: (origin) => workerOf(origin).terminateWorker(),

  isActivating: (origin) => workerOf(origin).state === Ci.nsIServiceWorkerInfo.STATE_ACTIVATING,
};

// Nobody sees the tab strip and the toolbars, and keeping them current at each page load is slow.
document.getElementById('navigator-toolbox').style.display = 'none';
gBrowser.removeProgressListener(window.XULBrowserWindow);
gBrowser.removeTabsProgressListener(window.TabsProgressListener);

// Only the last list of features counts, so teasr's repeats Playwright's.
const PLAYWRIGHT_DISABLES =
  "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,PaintHolding,SuppressFullscreenFromUnfocusedView,ThirdPartyStoragePartitioning,AvoidCorsURLLoaderRestartOnRedirect,TcpPortRandomizationWin,OptimizationHints,NetworkTimeServiceQuerying,AimEnabled,PreconnectToSearch,msForceBrowserSignIn,msEdgeUpdateLaunchServicesPreferredVersion";
// The browser would load these for each window, which takes as long as starting does.
const UNSEEN_PAGES = [
  "WebUIOmniboxPopup",
  "WebUIOmniboxAimPopup",
  "PreloadTopChromeWebUI",
  "SpareRendererForSitePerProcess",
];

/** What a window needs beyond a headless browser, to behave as one does and to keep its own parts off the page. */
export const DISPLAY_FLAGS = [
  "--ozone-platform=x11",
  "--force-device-scale-factor=1",
  // It then has no bubble for a link's address, or for a full screen.
  "--kiosk",
  // Where only a part is drawn again, a rounded corner may come out a shade apart.
  "--ui-disable-partial-swap",
  "--hide-scrollbars",
  "--mute-audio",
  "--deny-permission-prompts",
  // The last gives each of the browser's bubbles a window of its own. The rest repeat Playwright's list.
  "--enable-features=CDPScreenshotNewSurface,SkipListAccountsWithoutGaiaCookies,OzoneBubblesUsePlatformWidgets",
  `--disable-features=${[PLAYWRIGHT_DISABLES, ...UNSEEN_PAGES]}`,
];

; For one user, without an administrator. /S installs silently, and /D=folder, last, says where.
; The data is in %LOCALAPPDATA%\Zdroj, which nothing here names.
Unicode true
!ifndef NSIS_WIN32_MAKENSIS
  Target amd64-unicode ; Wine may run no 32-bit program
!endif
RequestExecutionLevel user
SetCompressor /SOLID lzma
SetCompressorDictSize 32 ; enough to see that the two programs hold the same code
ManifestDPIAware true
Name "Zdrój"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\Zdroj"

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Zdroj"
InstallDirRegKey HKCU "${ENTRY}" InstallLocation

!include MUI2.nsh
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "Program do rozliczania wody i ścieków, wersja ${VERSION}.$\n$\nJeśli Zdrój już tu jest, zostanie zaktualizowany. Dane pozostaną nietknięte."
!define MUI_FINISHPAGE_RUN "$INSTDIR\zdroj-okno.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Program zostanie usunięty. Baza danych i jej kopie zostaną na dysku."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE Polish

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=${LANG_POLISH} ProductName "Zdrój"
VIAddVersionKey /LANG=${LANG_POLISH} FileDescription "Instalator programu Zdrój"
VIAddVersionKey /LANG=${LANG_POLISH} FileVersion "${VERSION}"
VIAddVersionKey /LANG=${LANG_POLISH} LegalCopyright ""

; Only what an installer put there: the clerk may have saved files in the same folder.
!macro RemoveProgram
  again:
    ClearErrors
    Delete "$INSTDIR\zdroj-okno.exe"
    Delete "$INSTDIR\zdroj.exe"
    IfErrors 0 closed
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Najpierw zamknij program Zdrój." /SD IDCANCEL IDRETRY again
    Abort
  closed:
    IfFileExists "$INSTDIR\_internal\zdroj\*.*" 0 +2
      RMDir /r "$INSTDIR\_internal"
    Delete "$INSTDIR\licencje.txt"
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${FILES}"
  WriteUninstaller "$INSTDIR\odinstaluj.exe"
  CreateShortcut "$SMPROGRAMS\Zdrój.lnk" "$INSTDIR\zdroj-okno.exe"
  CreateShortcut "$DESKTOP\Zdrój.lnk" "$INSTDIR\zdroj-okno.exe"
  WriteRegStr HKCU "${ENTRY}" DisplayName "Zdrój"
  WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${ENTRY}" DisplayIcon "$INSTDIR\zdroj-okno.exe"
  WriteRegStr HKCU "${ENTRY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\odinstaluj.exe"'
  WriteRegStr HKCU "${ENTRY}" QuietUninstallString '"$INSTDIR\odinstaluj.exe" /S'
  WriteRegDWORD HKCU "${ENTRY}" NoModify 1
  WriteRegDWORD HKCU "${ENTRY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\odinstaluj.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Zdrój.lnk"
  Delete "$DESKTOP\Zdrój.lnk"
  DeleteRegKey HKCU "${ENTRY}"
SectionEnd
